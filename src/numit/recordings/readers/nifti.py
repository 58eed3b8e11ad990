"""A 4-D NIfTI image, averaged within the regions of an atlas image."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, about, listed
from numit.files.sheets import typed_rows
from numit.files.sources import atlas_table
from numit.recordings.recording import Contents, Request

_SECONDS = {"sec": 1.0, "msec": 1e-3, "usec": 1e-6}


def _names(atlas: Path, numbers: list[int]) -> tuple[list[str], dict[str, str]]:
    """Those of these numbers, and why any other region of the atlas's table is not there."""
    if not (table := atlas_table(atlas)).exists():
        return list(map(str, numbers)), {}
    with about(table.name):
        rows = typed_rows(table, ["index", "name"], [])
        names = {row["index"].removesuffix(".0"): row["name"] for _, row in rows if row["name"]}
        if missing := [number for number in numbers if str(number) not in names]:
            raise InputError(
                f"It does not name the atlas's regions {listed(missing)}. `index` is a region's "
                "value in the image, where 0 is the background. Renumber the rows, or add some."
            )
    found = [names.pop(str(number)) for number in numbers]
    return found, {name: "not in the atlas image" for index, name in names.items() if index != "0"}


def _centres(atlas: Any, labels: Array, numbers: list[int]) -> Array:
    from nibabel.affines import apply_affine
    from scipy.ndimage import center_of_mass

    return apply_affine(atlas.affine, np.array(center_of_mass(labels > 0, labels, numbers)))


def read_nifti(path: Path, request: Request) -> Contents:
    if request.atlas_image is None:
        raise InputError(
            "This is an image of voxels or vertices, and numit needs regions. For a 4-D NIfTI "
            "image, set `atlas_image`. Parcellate any other, as `wb_command` does."
        )
    import nibabel
    from nilearn.image import resample_to_img

    if not (atlas_path := Path(request.atlas_image).expanduser()).is_file():
        raise InputError(f"`atlas_image` is {atlas_path}, and there is no such file.")
    image: Any = nibabel.load(path)
    atlas: Any = nibabel.squeeze_image(nibabel.load(atlas_path))
    labels = np.asanyarray(atlas.dataobj)
    if image.ndim != 4:
        raise InputError(f"This image has {image.ndim} axes. Give a 4-D image, of a whole run.")
    if labels.ndim != 3 or (labels % 1).any():
        raise InputError("`atlas_image` must be 3-D, with a whole number for each voxel's region.")
    numbers = np.unique(labels[labels > 0]).astype(int).tolist()
    with warnings.catch_warnings(action="ignore"):
        on_its_grid = resample_to_img(atlas, image, interpolation="nearest").get_fdata()
    values, signals = np.asanyarray(image.dataobj), np.full((len(numbers), image.shape[3]), np.nan)
    for signal, number in zip(signals, numbers, strict=True):
        voxels = values[on_its_grid == number]
        # Voxels outside a mask are zero or NaN throughout, and are no part of a region's mean.
        if len(voxels := voxels[np.nan_to_num(voxels).any(axis=1)]):
            signal[:] = voxels.mean(axis=0, dtype=float)
    if np.isnan(signals).all(axis=1).mean() > 0.5:
        raise InputError("Most regions of `atlas_image` lie outside it. Give both in one space.")
    (names, absent), unit = (
        _names(atlas_path, numbers),
        _SECONDS.get(image.header.get_xyzt_units()[1]),
    )
    # Many programs leave the header's step at 1, so a sidecar or the user overrules it.
    step = unit and not request.rate and float(image.header.get_zooms()[3]) * unit
    if step and step > 60:
        raise InputError(f"Its header gives a TR of {step:g} s. Give `sampling_rate`, as 1 / TR.")
    centres = dict(zip(names, _centres(atlas, labels, numbers).tolist(), strict=True))
    notes = [f"its header gives a TR of {step:g} s"] if step else []
    return Contents(
        [signals],
        1 / step if step else None,
        names,
        coordinates=centres,
        unread=absent,
        notes=notes,
    )
