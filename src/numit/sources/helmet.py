"""Where the MEG sensors were, around the head."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, require_choice
from numit.notes import Kind, Note
from numit.recordings.readers.matlab import texts
from numit.recordings.recording import Recording

# In MNE's head frame, where x points right, y to the nose and z up, in metres.
_HEAD_CENTRE = np.array([0, 0.012, 0.045])
_TO_RIGHT_FRONT_UP = {
    **dict.fromkeys(("neuromag", "itab", "ras"), np.eye(3)),
    **dict.fromkeys(
        ("ctf", "4d", "bti", "yokogawa", "eeglab", "als"),
        np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]),
    ),
}
_METRES = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001}
_NEUROMAG_BASELINE = 0.0168  # metres: the moment of weights of plain 1 and -1
_STANDARD = "or set `helmet` to 'standard', which gives up knowing where the head was"


@dataclass(frozen=True)
class Helmet:
    """MNE computes the field at the sensors of `info`, and `channels` are mixtures of those.

    `mixing` is (channel, sensor), or None where the channels are the sensors of those `names`.
    """

    info: Any
    channels: list[str]
    names: list[str]
    positions: Array
    is_planar: Array
    mixing: Array | None = None
    notes: Sequence[str] = ()


def key_of(name: str) -> str:
    """MLC11-606 is MLC11, and MEG 0113 is MEG0113."""
    return re.sub(r"-\d+$| ", "", name).upper()


def _matched(recording: Recording, names: Sequence[str]) -> tuple[list[str], list[int]]:
    """The channels that have a position, and their places among `names`."""
    places = {key_of(name): at for at, name in enumerate(names)}
    channels = [name for name in recording.channels if key_of(name) in places]
    return channels, [places[key_of(name)] for name in channels]


def _from_info(info: Any, recording: Recording) -> Helmet | None:
    import mne

    located = [
        at
        for at in mne.pick_types(info, meg=True, ref_meg=False, exclude=())
        if np.nan_to_num(info["chs"][at]["loc"][:3]).any()
    ]
    channels, places = _matched(recording, [info.ch_names[at] for at in located])
    if not channels:
        return None
    picks = [located[place] for place in places]
    positions = np.array([info["chs"][at]["loc"][:3] for at in picks])
    if info["dev_head_t"] is not None:
        positions = mne.transforms.apply_trans(info["dev_head_t"], positions)
    is_planar = np.array(info.get_channel_types(picks)) == "grad"
    return Helmet(info, channels, [info.ch_names[at] for at in picks], positions, is_planar)


def _coil_info(positions: Array, normals: Array, is_ctf: bool) -> Any:
    """Each of FieldTrip's coils as a magnetometer in the head's frame: a point, or CTF's size."""
    import mne

    info = mne.create_info(len(positions), 1000.0, "mag")
    fiff = mne.io.constants.FIFF
    for channel, position, normal in zip(info["chs"], positions, normals, strict=True):
        axes = np.linalg.svd(normal[None])[2]
        channel["loc"][:] = [*position, *axes[1], *axes[2], *normal / np.linalg.norm(normal)]
        channel["coil_type"] = (
            fiff.FIFFV_COIL_CTF_REF_MAG if is_ctf else fiff.FIFFV_COIL_POINT_MAGNETOMETER
        )
    info["dev_head_t"] = mne.transforms.Transform("meg", "head")
    return info


def _of_channels(grad: Mapping[str, Any], field: str, channels: list[str], missing: Any) -> Array:
    """A montage such as ICA blurs these fields, and keeps what they were under "old" or "org"."""
    for age in ("old", "org", ""):
        labels = list(map(key_of, texts(grad.get(f"label{age}", grad.get("label"))) or []))
        values = np.asarray(grad.get(field + age, []))
        if values.ndim and len(values) == len(labels) and set(map(key_of, channels)) <= set(labels):
            return values[[labels.index(key_of(name)) for name in channels]]
    return np.full(len(channels), missing)


def _is_planar(grad: Mapping[str, Any], channels: list[str], system: str) -> Array:
    """Where no type is stated, Neuromag's names tell: its magnetometers end in 1."""
    kinds = _of_channels(grad, "chantype", channels, "unknown")
    by_name = [system == "neuromag" and key_of(name)[-1] in "23" for name in channels]
    return np.where(kinds == "unknown", by_name, ["planar" in str(kind) for kind in kinds])


def _planar_unit(weights: Array, coils: Array) -> Array:
    """What to divide by, as the data are in T/m whichever unit these weights were left in."""
    moments = np.linalg.norm(weights @ coils, axis=1, keepdims=True)
    if (np.count_nonzero(weights, axis=1) == 2).all():
        return moments
    # ICA has changed each row's moment, but not the unit that all of them share.
    units = np.array([*_METRES.values(), _NEUROMAG_BASELINE])
    return units[np.abs(np.log(np.median(moments) / units)).argmin()]


def _from_grad(grad: Mapping[str, Any], recording: Recording) -> Helmet | None:
    """`tra` has each channel's coils, and with them any gradient compensation or ICA."""
    labels = texts(grad.get("label")) or []
    coils, normals = grad.get("coilpos", grad.get("pnt")), grad.get("coilori", grad.get("ori"))
    channels, places = _matched(recording, labels)
    if not channels or coils is None or normals is None:
        return None
    mixing = grad.get("tra", np.eye(len(labels)))
    mixing = np.array((mixing.toarray() if hasattr(mixing, "toarray") else mixing)[places], float)
    notes, system, unit = [], str(grad.get("coordsys", "")).lower(), grad.get("unit")
    if not isinstance(unit, str) or unit not in _METRES:
        width = np.ptp(coils[np.abs(mixing).argmax(axis=1)], axis=0).max()
        unit = min(_METRES, key=lambda name: abs(np.log(width * _METRES[name] / 0.23)))
        notes.append(f"its `grad` states no unit, and is the size of a helmet in {unit}")
    if system in ("", "unknown"):
        kind = f"{grad.get('type', '')} {' '.join(channels[:3])}".lower()
        signs = {
            "ctf": r"ctf|\bm[lrz][cfopt]\d\d",
            "neuromag": r"neuromag|meg ?\d{4}",
            "4d": "bti|4d",
        }
        system = next((name for name, sign in signs.items() if re.search(sign, kind)), "unknown")
        notes.append(f"its `grad` states no axes, so those of its system, {system}, were taken")
    turn = _TO_RIGHT_FRONT_UP.get(system, np.eye(3))
    coils, normals = coils @ turn.T * _METRES[unit], normals @ turn.T
    is_planar = _is_planar(grad, channels, system)
    mixing[is_planar] /= _planar_unit(mixing[is_planar], coils)
    if np.isfinite(stated := _of_channels(grad, "chanpos", channels, np.nan).astype(float)).all():
        positions = stated @ turn.T * _METRES[unit]
    else:  # A gradiometer's first coil is the one nearer the head.
        positions = coils[
            (np.abs(mixing) > 0.9 * np.abs(mixing).max(axis=1, keepdims=True)).argmax(axis=1)
        ]
    info = _coil_info(coils, normals, system == "ctf")
    if system not in _TO_RIGHT_FRONT_UP:
        info["dev_head_t"] = None
    return Helmet(info, channels, info.ch_names, positions, is_planar, mixing, notes)


def _standard(recording: Recording) -> Helmet:
    import mne

    systems = ("ctf275", "ctf151", "neuromag")
    infos = {name: mne.channels.read_meg_canonical_info(name) for name in systems}
    found = {name: own for name, info in infos.items() if (own := _from_info(info, recording))}
    # The best has every channel, and the fewest besides.
    best = max(found, key=lambda n: (len(found[n].channels), -infos[n]["nchan"]), default=None)
    if best is None:
        raise InputError(
            "It has no sensor positions, and its channels are those of no standard CTF or "
            "Neuromag helmet. Give the file as it was recorded."
        )
    return replace(
        found[best],
        notes=[
            Note(
                Kind.STANDARD_HELMET,
                f"has no sensor positions, so a standard {best} helmet was used",
            )
        ],
    )


def _sphere(points: Array) -> tuple[Array, float]:
    """The centre and the radius that fit best."""
    design = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(design, np.square(points).sum(axis=1))[0][:3]
    return centre, float(np.linalg.norm(points - centre, axis=1).mean())


def _centred(helmet: Helmet) -> Helmet:
    """With the head in the middle of the helmet, and upright."""
    import mne

    points, centre = helmet.positions, _sphere(helmet.positions)[0]
    info, shift = helmet.info.copy(), np.eye(4)
    shift[:3, 3] = _HEAD_CENTRE - centre
    before = np.eye(4) if info["dev_head_t"] is None else info["dev_head_t"]["trans"]
    info["dev_head_t"] = mne.transforms.Transform("meg", "head", shift @ before)
    notes = [
        *helmet.notes,
        Note(Kind.STANDARD_HELMET, "has no head position, so a standard one was used"),
    ]
    return replace(helmet, info=info, positions=points + shift[:3, 3], notes=notes)


def _checked(helmet: Helmet) -> Helmet:
    """Wrong units or axes are refused. A head that merely sits oddly is noted."""
    centre, radius = _sphere(helmet.positions)
    offset = float(np.linalg.norm(centre - _HEAD_CENTRE))
    sides = np.array([name[:2].upper() for name in helmet.channels])
    left, right = (helmet.positions[sides == side] for side in ("ML", "MR"))
    across = (
        right.mean(axis=0) - left.mean(axis=0) if min(len(left), len(right)) > 20 else [1, 0, 0]
    )
    if not (0.07 < radius < 0.16 and offset < 0.09 and across[0] > 0.7 * np.linalg.norm(across)):
        raise InputError(
            f"Its sensors lie about {radius * 100:.0f} cm around a point {offset * 100:.0f} cm "
            "from the head's centre, or turned against it, and not as a helmet does. Correct the "
            "head position or, in FieldTrip, `grad.coordsys` and `grad.unit`."
        )
    note = Note(
        Kind.HEAD_OFF_CENTRE,
        f"has a head position far from the helmet's centre, by {offset * 100:.0f} cm: check it, "
        "as the regions may be misplaced",
    )
    return replace(helmet, notes=[*helmet.notes, *[note] * (offset > 0.045)])


def _is_eeg(recording: Recording) -> bool:
    if hasattr(info := recording.geometry, "ch_names"):
        kinds = set(info.get_channel_types())
        return "eeg" in kinds and not kinds & {"mag", "grad"}
    return not info and {"fz", "cz", "pz"} <= set(map(str.lower, recording.channels))


def helmet_of(recording: Recording, helmet: str = "recorded") -> Helmet:
    """`helmet` "standard" fills in what the recording lacks."""
    require_choice("`helmet`", helmet, ("recorded", "standard"))
    geometry = recording.geometry
    is_info = hasattr(geometry, "ch_names")
    if _is_eeg(recording):
        raise InputError(
            "This is EEG, and numit finds regions only from MEG: EEG depends too much on each "
            "person's skull. Leave `sources` out to analyse the electrodes."
        )
    found = (_from_info if is_info else _from_grad)(geometry, recording) if geometry else None
    if found is None and helmet != "standard":
        raise InputError(
            "It has no sensor positions: FIF and CTF files carry them, and a FieldTrip struct "
            f"does in `grad`. Give such a file, {_STANDARD}."
        )
    if found is None:
        found = _centred(_standard(recording))
    position = found.info["dev_head_t"]
    if position is None or (found.mixing is None and np.allclose(position["trans"], np.eye(4))):
        if helmet != "standard" or found.mixing is not None:
            raise InputError(
                f"It has no head position (`dev_head_t`). Add that, {_STANDARD}."
                if found.mixing is None
                else "Its `grad` is not in a head's axes (`coordsys`). Read it with those axes."
            )
        found = _centred(found)
    return _checked(found)
