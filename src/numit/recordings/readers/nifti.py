"""A 4-D NIfTI image, averaged within the regions of an atlas image."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, prefix_errors, quote_names
from numit.files.sheets import read_sheet_rows
from numit.files.sources import find_atlas_table
from numit.recordings.recording import Contents, Request

_SECONDS_PER_UNIT = {"sec": 1.0, "msec": 1e-3, "usec": 1e-6}
_MAX_TR_SECONDS = 60
_MAX_SHARE_OUTSIDE = 0.5  # Of the atlas's regions, those without any signal in the image.


def _name_regions(atlas_path: Path, region_numbers: list[int]) -> tuple[list[str], dict[str, str]]:
    """Return the regions' names, and why any other region of the atlas's table is not there.

    Without a table, a region's name is its number.
    """
    table = find_atlas_table(atlas_path)
    if not table.exists():
        return list(map(str, region_numbers)), {}
    with prefix_errors(table.name):
        rows = read_sheet_rows(table, ["index", "name"], [])
        by_index = {row["index"].removesuffix(".0"): row["name"] for _, row in rows if row["name"]}
        unnamed = [number for number in region_numbers if str(number) not in by_index]
        if unnamed:
            raise InputError(
                f"It does not name the atlas's regions {quote_names(unnamed)}. `index` is a "
                "region's "
                "value in the image, where 0 is the background. Renumber the rows, or add some."
            )
    names = [by_index.pop(str(number)) for number in region_numbers]
    absent = {name: "not in the atlas image" for index, name in by_index.items() if index != "0"}
    return names, absent


def _compute_centres(atlas: Any, labels: Array, region_numbers: list[int]) -> Array:
    """Compute each region's centre of mass, in the atlas's millimetres."""
    from nibabel.affines import apply_affine
    from scipy.ndimage import center_of_mass

    return apply_affine(atlas.affine, np.array(center_of_mass(labels > 0, labels, region_numbers)))


def _average_regions(image: Any, resampled_labels: Array, region_numbers: list[int]) -> Array:
    """Return the mean signals as (region, volume). A region without any signal is NaN."""
    values = np.asanyarray(image.dataobj)
    signals = np.full((len(region_numbers), image.shape[3]), np.nan)
    for signal, number in zip(signals, region_numbers, strict=True):
        voxels = values[resampled_labels == number]
        # Voxels outside a mask are zero or NaN throughout, and are no part of a region's mean.
        voxels = voxels[np.nan_to_num(voxels).any(axis=1)]
        if len(voxels):
            signal[:] = voxels.mean(axis=0, dtype=float)
    return signals


def _read_repetition_time(image: Any, request: Request) -> float | None:
    """Return the header's TR in seconds, unless it has no unit or the request gives a rate.

    Many programs leave the header's step at 1, so a sidecar or the user overrules it.
    """
    unit_seconds = _SECONDS_PER_UNIT.get(image.header.get_xyzt_units()[1])
    if not unit_seconds or request.rate:
        return None
    seconds = float(image.header.get_zooms()[3]) * unit_seconds
    if seconds > _MAX_TR_SECONDS:
        raise InputError(
            f"Its header gives a TR of {seconds:g} s. Give `sampling_rate`, as 1 / TR."
        )
    return seconds


def read_nifti(path: Path, request: Request) -> Contents:
    """Read a 4-D image as the mean signal of each region of the request's `atlas_image`."""
    if request.atlas_image is None:
        raise InputError(
            "This is an image of voxels or vertices, and numit needs regions. For a 4-D NIfTI "
            "image, set `atlas_image`. Parcellate any other, as `wb_command` does."
        )
    import nibabel
    from nilearn.image import resample_to_img

    atlas_path = Path(request.atlas_image).expanduser()
    if not atlas_path.is_file():
        raise InputError(f"`atlas_image` is {atlas_path}, and there is no such file.")
    image: Any = nibabel.load(path)
    atlas: Any = nibabel.squeeze_image(nibabel.load(atlas_path))
    labels = np.asanyarray(atlas.dataobj)
    if image.ndim != 4:
        raise InputError(f"This image has {image.ndim} axes. Give a 4-D image, of a whole run.")
    if labels.ndim != 3 or (labels % 1).any():
        raise InputError("`atlas_image` must be 3-D, with a whole number for each voxel's region.")

    region_numbers = np.unique(labels[labels > 0]).astype(int).tolist()
    with warnings.catch_warnings(action="ignore"):
        resampled_labels = resample_to_img(atlas, image, interpolation="nearest").get_fdata()
    signals = _average_regions(image, resampled_labels, region_numbers)
    if np.isnan(signals).all(axis=1).mean() > _MAX_SHARE_OUTSIDE:
        raise InputError("Most regions of `atlas_image` lie outside it. Give both in one space.")
    names, absent = _name_regions(atlas_path, region_numbers)
    repetition_time = _read_repetition_time(image, request)
    centres = _compute_centres(atlas, labels, region_numbers).tolist()
    return Contents(
        [signals],
        1 / repetition_time if repetition_time else None,
        names,
        coordinates=dict(zip(names, centres, strict=True)),
        unread=absent,
        notes=[f"its header gives a TR of {repetition_time:g} s"] if repetition_time else [],
    )
