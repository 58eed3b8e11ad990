"""Parcellated CIFTI time series."""

from pathlib import Path

import numpy as np

from numit.recordings.recording import Contents

SURFACE_REFUSAL = (
    "This is surface data (GIFTI or CIFTI), and not the time series of regions that numit needs. "
    "Parcellate the run, as `wb_command -cifti-parcellate` does, and give the .ptseries.nii or a "
    "table."
)


def read_cifti(path: Path) -> Contents:
    """Read a .ptseries.nii file, with its parcels as the channels."""
    import nibabel

    image = nibabel.Cifti2Image.from_filename(path)
    series = image.header.get_axis(0)
    parcels = image.header.get_axis(1)
    rate = 1 / series.step if series.unit.upper() == "SECOND" else None
    signals = np.asarray(image.dataobj).copy().T
    return Contents([signals], rate, list(map(str, parcels.name)))
