"""Freeing the clean samples of large studies, once a run has succeeded."""

from collections.abc import Iterable
from pathlib import Path

from numit.locations import locate_samples


def free_samples(outputs: Iterable[str], most_megabytes: float | None) -> None:
    """Delete the samples of each study in which they exceed `most_megabytes`, unless that is None.

    `outputs` are those of the run's jobs. A study keeps all its samples, or none.
    """
    if most_megabytes is None:
        return
    epochs_files = (Path(path) for path in outputs if path.endswith("/epochs.npz"))
    for subjects_folder in {path.parents[2] for path in epochs_files}:
        candidates = map(locate_samples, subjects_folder.glob("*/*/epochs.npz"))
        files = [file for file in candidates if file.exists()]
        if sum(file.stat().st_size for file in files) > 1e6 * most_megabytes:
            for file in files:
                file.unlink()
