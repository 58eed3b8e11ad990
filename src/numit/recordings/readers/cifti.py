"""Parcellated CIFTI time series."""

from pathlib import Path

import numpy as np

from numit.errors import InputError
from numit.recordings.recording import Contents


def read_cifti(path: Path) -> Contents:
    if not path.name.lower().endswith(".ptseries.nii"):
        raise InputError(
            "This is an image of voxels or vertices, and numit needs regions. Average it within "
            "an atlas, as `wb_command -cifti-parcellate` or nilearn's maskers do."
        )
    import nibabel

    image = nibabel.Cifti2Image.from_filename(path)
    series, parcels = image.header.get_axis(0), image.header.get_axis(1)
    rate = 1 / series.step if series.unit.upper() == "SECOND" else None
    return Contents([np.asarray(image.dataobj).copy().T], rate, list(map(str, parcels.name)))
