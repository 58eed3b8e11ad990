"""The head that the sources lie in, and the field that they give at the sensors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from numit.anatomy.atlas import Atlas
from numit.arrays import Array
from numit.errors import InputError, listed
from numit.notes import Kind, is_kind
from numit.sources.helmet import Helmet, key_of

# The first so many of a FreeSurfer surface's vertices are those of 1,280 even triangles.
_COARSE_VERTICES = 642
_STEP, _MOST_STEPS = 0.006, 2  # metres
# How far a given forward model's sensors, and its sources beyond an affine map, may be off.
_SENSORS_OFF, _SOURCES_OFF = 0.005, 0.015
_ANATOMY = {
    "an inner skull (*-bem.fif or inner_skull.surf)": (
        "*-bem.fif",
        "bem/*-bem.fif",
        "inner_skull.surf",
        "bem/inner_skull.surf",
    ),
    "one transform from head to MRI (*-trans.fif)": ("*-trans.fif", "*/*-trans.fif"),
    "talairach.xfm": ("talairach.xfm", "mri/transforms/talairach.xfm"),
}


@dataclass(frozen=True)
class _Head:
    """`from_mni` takes MNI positions to the frame of the `conductor`, which `trans` leads to."""

    conductor: Any
    trans: Any
    from_mni: Array
    notes: Sequence[str] = ()


def _conductor(skull: Array) -> Any:
    """One shell is enough for MEG, and a coarse one solves in a second."""
    import mne
    from scipy.spatial import ConvexHull

    points = skull[:_COARSE_VERTICES]
    directions = points - points.mean(axis=0)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    triangles = ConvexHull(directions).simplices
    inward = np.linalg.det(directions[triangles]) < 0
    triangles[inward] = triangles[inward, ::-1]
    fiff = mne.io.constants.FIFF
    surface = {"rr": points, "tris": triangles, "np": len(points), "ntri": len(triangles)}
    surface |= {
        "id": fiff.FIFFV_BEM_SURF_ID_BRAIN,
        "sigma": 0.3,
        "coord_frame": fiff.FIFFV_COORD_MRI,
    }
    return mne.make_bem_solution([surface])


def _inner_skull(path: Path) -> Array:
    import mne

    if path.suffix == ".surf":
        points = mne.read_surface(path)[0] / 1000
    else:
        points = mne.read_bem_surfaces(path, s_id=mne.io.constants.FIFF.FIFFV_BEM_SURF_ID_BRAIN)[
            "rr"
        ]
    if len(points) not in (642, 2562, 10242):
        raise InputError(
            f"{path} is no icosahedral surface. Give the subject's forward model instead."
        )
    return points


def _in_mne(name: str) -> Path:
    return Path(str(resources.files("mne")), "data/fsaverage", f"fsaverage-{name}.fif")


@cache
def _template() -> _Head:
    import mne

    return _Head(
        _conductor(_inner_skull(_in_mne("inner_skull-bem"))),
        mne.read_trans(_in_mne("trans")),
        np.eye(4),
    )


def head_files(path: Path) -> list[Path]:
    """A forward model, or an anatomy: its skull, its transform, talairach.xfm and any MRI."""
    if not path.exists():
        raise InputError(f"There is no forward model or anatomy {path}. Check the path.")
    if path.is_file() and not path.name.endswith("-trans.fif"):
        return [path]
    folders = [path] if path.is_dir() else [path.parent, path.parent.parent]
    files = []
    for what, patterns in _ANATOMY.items():
        found = next((own for f in folders for p in patterns if (own := sorted(f.glob(p)))), [])
        found = [path] if path.is_file() and "trans" in what else found
        if not found or ("trans" in what and len(found) > 1):
            raise InputError(
                f"{path} is no forward model, and as an anatomy it needs {what}. Where there are "
                "several transforms, give the path of the recording's own."
            )
        files.append(found[0])
    return [*files, *files[2].parents[min(1, len(files[2].parents) - 1)].glob("orig.mgz")]


@cache
def _anatomy(path: Path) -> _Head:
    import mne

    skull_file, trans, talairach, *mri = head_files(path)
    skull, notes = _inner_skull(skull_file), []
    if mri:
        subject = mri[0].parents[1].resolve()
        to_mni = mne.read_talxfm(subject.name, subject.parent)["trans"]
    else:
        # The file's shift holds for the scanner's frame, which only the MRI could give.
        rows = talairach.read_text().partition("Linear_Transform =")[2].replace(";", "").split()
        to_mni = np.vstack([np.array(rows, float).reshape(3, 4), [0, 0, 0, 1]])
        template = _inner_skull(_in_mne("inner_skull-bem"))
        turned = skull @ to_mni[:3, :3].T
        to_mni[:3, 3] = (template.max(0) + template.min(0) - turned.max(0) - turned.min(0)) / 2
        notes.append("its anatomy has no mri/orig.mgz, so the atlas was centred in its skull")
    return _Head(_conductor(skull), mne.read_trans(trans), np.linalg.inv(to_mni), notes)


def _computed(head: _Head, helmet: Helmet, atlas: Atlas) -> tuple[Any, list[str]]:
    """A region that an affine map leaves just outside a skull is moved in, a step at a time."""
    import mne

    positions = mne.transforms.apply_trans(head.from_mni, atlas.positions)
    centre = head.conductor["surfs"][0]["rr"].mean(axis=0)
    moved: set[str] = set()
    for _ in range(_MOST_STEPS + 1):
        normals = np.tile([0.0, 0, 1], (len(positions), 1))
        sources = mne.setup_volume_source_space(pos={"rr": positions, "nn": normals})
        forward = mne.make_forward_solution(
            helmet.info, head.trans, sources, head.conductor, eeg=False, on_inside="ignore"
        )
        outside = np.delete(np.arange(len(positions)), forward["src"][0]["vertno"])
        names = [atlas.names[at] for at in outside]
        if not names:
            note = f"{listed(sorted(moved))} lay outside the skull, and moved in by at most 12 mm"
            return forward, [*head.notes, *[note] * bool(moved)]
        inward = centre - positions[outside]
        positions[outside] += _STEP * inward / np.linalg.norm(inward, axis=1, keepdims=True)
        moved.update(names)
    raise InputError(
        f"The regions {listed(names)} lie outside the skull. Check the atlas and head."
    )


def _given(path: Path, atlas: Atlas) -> Any:
    import mne

    try:
        forward = mne.read_forward_solution(path)
    except (ValueError, OSError) as error:
        raise InputError(
            f"{path} is no forward model of MNE's ({error}). Save one as -fwd.fif."
        ) from None
    if forward["sol"]["data"].shape[1] != 3 * len(atlas.names):
        raise InputError(
            f"{path} has {forward['nsource']} sources. It needs one of free orientation for each "
            f"of the atlas's {len(atlas.names)} regions, in their order. Or give the anatomy."
        )
    design, sources = np.c_[atlas.positions, np.ones(len(atlas.names))], forward["source_rr"]
    affine = np.linalg.lstsq(design, sources)[0]
    off = np.linalg.norm(design @ affine - sources, axis=1)
    is_mirrored = len(design) > 8 and np.linalg.det(affine[:3]) < -0.1
    if is_mirrored or np.median(off) > _SOURCES_OFF or off.max() > 3 * _SOURCES_OFF:
        raise InputError(
            f"The sources of {path} do not lie as the atlas's regions do. Make it from the "
            "atlas's positions, in their order."
        )
    return forward


def _require_same_position(path: Path, info: Any, helmet: Helmet) -> None:
    import mne

    places = {key_of(channel["ch_name"]): channel["loc"][:3] for channel in info["chs"]}
    own = np.array([places[key_of(name)] for name in helmet.channels])
    apart = mne.transforms.apply_trans(info["dev_head_t"], own) - helmet.positions
    if (off := np.median(np.linalg.norm(apart, axis=1))) > _SENSORS_OFF:
        raise InputError(
            f"The forward model {path} is for a head position {off * 1000:.0f} mm from this "
            "recording's. Give each recording its own, or give the anatomy."
        )


def lead_field(helmet: Helmet, atlas: Atlas, own: Path | None) -> tuple[Array, list[str]]:
    """The field of a unit current along each axis, as (region, channel, axis), and notes."""
    import mne

    notes: list[str] = []
    is_given = own is not None and len(head_files(own)) == 1
    with mne.use_log_level("error"):
        if own is not None and is_given:
            forward = _given(own, atlas)
            rows, names, mixing = (
                map(key_of, forward["sol"]["row_names"]),
                list(map(key_of, helmet.channels)),
                None,
            )
        else:
            head = _template() if own is None else _anatomy(own)
            forward, notes = _computed(head, helmet, atlas)
            rows, names, mixing = forward["sol"]["row_names"], helmet.names, helmet.mixing
    places = {name: at for at, name in enumerate(rows)}
    if missing := [name for name in names if name not in places]:
        raise InputError(
            f"The forward model {own} lacks the channels {listed(missing)}. Make it anew."
        )
    if (
        own is not None
        and is_given
        and not any(is_kind(note, Kind.STANDARD_HELMET) for note in helmet.notes)
    ):
        _require_same_position(own, forward["info"], helmet)
    field = forward["sol"]["data"][[places[name] for name in names]].astype(float)
    field = field if mixing is None else mixing @ field
    return field.reshape(len(field), -1, 3).swapaxes(0, 1), notes
