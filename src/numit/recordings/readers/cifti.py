"""Parcellated CIFTI time series."""

from pathlib import Path

import numpy as np

from numit.recordings.recording import Contents


def read_cifti(path: Path) -> Contents:
    import nibabel

    image = nibabel.Cifti2Image.from_filename(path)
    series, parcels = image.header.get_axis(0), image.header.get_axis(1)
    rate = 1 / series.step if series.unit.upper() == "SECOND" else None
    return Contents([np.asarray(image.dataobj).copy().T], rate, list(map(str, parcels.name)))
