"""ΦID of all pairs of one subject's regions, and keeping the matrices on disk."""

import warnings
from collections.abc import Mapping

import numpy as np

from numit.arrays import Array
from numit.errors import InputWarning, about
from numit.files import archive
from numit.files.atomic import PathLike
from numit.nulls.base import Null
from numit.pid.pairwise import pairwise_phiid
from numit.recordings.cleaning.pooling import rows_of
from numit.stages.sample_subsets import Recordings, Subsets


def pair_atoms(recordings: Recordings, subsets: Subsets, lag: int, null: Null) -> dict[str, Array]:
    """Each quantity as (condition, region, region), and `gradient` as (condition, region).

    The samples are those of the first subset, so lengths are as equal as in the main analysis.
    """
    found: dict[str, list[Array]] = {}
    for condition, data in recordings.items():
        rows, epochs = (
            rows_of(data.recording, subsets.channels),
            subsets.in_use(condition, data.recording),
        )
        series = [epochs[at][rows] for at in subsets.epochs[condition][0]]
        with about(data.recording.source):
            # The axes are known here, and the quality table tells of offsets.
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                atoms, alone = (pairwise_phiid(series, lag, interaction=i) for i in (True, False))
            quantiles = {
                f"{name}_numit": part for name, part in null.normalise(atoms).parts().items()
            }
        own = {"tmi": atoms.tmi, "sts_independent": alone.sts, "gradient": atoms.gradient()}
        for name, values in (atoms.parts() | atoms.sums() | own | quantiles).items():
            found.setdefault(name, []).append(values)
    arrays = {name: np.array(values, np.float32) for name, values in found.items()}
    return arrays | {
        "regions": np.array(subsets.channels),
        "conditions": np.array(list(recordings)),
    }


def save_pairs(path: PathLike, facts: Mapping[str, object], arrays: Mapping[str, Array]) -> None:
    archive.save(path, "pairs", facts, arrays)


def load_pairs(path: PathLike) -> tuple[dict[str, str], dict[str, Array]]:
    return archive.load(path, "pairs")
