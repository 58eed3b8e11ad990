"""ΦID of all pairs of one subject's regions, and keeping the matrices on disk."""

from collections.abc import Mapping, Sequence

import numpy as np

from numit.arrays import Array
from numit.errors import about
from numit.files import archive
from numit.files.atomic import PathLike
from numit.nulls.base import Null
from numit.pid.lagged import past_and_future
from numit.pid.pairwise import decompose_pairs
from numit.recordings.cleaning.pooling import rows_of
from numit.stages.normalise import three_forms
from numit.stages.sample_subsets import Recordings, Subsets


def _shortened(epochs: Sequence[Array], samples: int, order: int) -> list[Array]:
    """The first so many `samples` that have a past of `order` in their epoch."""
    usable = np.array([epoch.shape[1] - order for epoch in epochs])
    kept = np.clip(samples - (usable.cumsum() - usable), 0, usable)
    return [epoch[:, : count + order] for epoch, count in zip(epochs, kept, strict=True) if count]


def series_of(recordings: Recordings, subsets: Subsets) -> dict[str, list[Array]]:
    """The samples of the first subset, so the pieces are as alike as in the main analysis."""
    found = {}
    for condition, data in recordings.items():
        rows = rows_of(data.recording, subsets.channels)
        epochs = subsets.in_use(condition, data.recording)
        found[condition] = [epochs[at][rows] for at in subsets.epochs[condition][0]]
    return found


def equally_long(
    series: Mapping[str, Sequence[Array]], order: int, elsewhere: Sequence[float]
) -> dict[str, list[Array]]:
    """CCS's bias falls so slowly with the length that no difference in it is harmless."""
    counts = (sum(epoch.shape[1] - order for epoch in epochs) for epochs in series.values())
    fewest = int(min(*counts, *elsewhere, np.inf))
    return {name: _shortened(epochs, fewest, order) for name, epochs in series.items()}


def _decompose_condition(
    epochs: Sequence[Array], lag: int, measure: str, null: Null | None
) -> dict[str, Array]:
    """Return each quantity of one recording, with NaN for the pairs that have none."""
    past, future = past_and_future([epoch.astype(float) for epoch in epochs], lag)
    atoms = decompose_pairs(past, future, measure, interaction=True)
    independent = decompose_pairs(past, future, measure, interaction=False)
    quantities = atoms.parts() | atoms.sums()
    quantities |= {"tmi": atoms.tmi, "sts_independent": independent.sts}
    quantities["gradient"] = atoms.gradient()
    if null:
        quantiles = three_forms(atoms, null)[-1]
        quantities |= {f"{name}_numit": part for name, part in quantiles.parts().items()}
    return quantities


def pair_atoms(
    series: Mapping[str, Sequence[Array]], lag: int, measure: str, null: Null | None
) -> dict[str, Array]:
    """Each quantity as (condition, region, region), and `gradient` as (condition, region)."""
    found: dict[str, list[Array]] = {}
    for condition, epochs in series.items():
        with about(f"The condition {condition!r}"):
            for name, values in _decompose_condition(epochs, lag, measure, null).items():
                found.setdefault(name, []).append(values)
    arrays = {name: np.array(values, np.float32) for name, values in found.items()}
    return arrays | {"conditions": np.array(list(series))}


def save_pairs(path: PathLike, facts: Mapping[str, object], arrays: Mapping[str, Array]) -> None:
    archive.save(path, "pairs", facts, arrays)


def load_pairs(path: PathLike, *only: str) -> tuple[dict[str, str], dict[str, Array]]:
    return archive.load(path, "pairs", *only)
