"""Loading a subject's MEG as the regions of an atlas, in place of `load_epochs`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from numit.anatomy.atlas import read_atlas
from numit.cohort.subject import Run
from numit.recordings.cleaning.pooling import pooled
from numit.recordings.cleaning.preprocess import Prepared, covariance_of
from numit.recordings.cleaning.rank import rank, rounding_noise
from numit.sources.regions import beamformed
from numit.stages.load_epochs import as_runs, load_runs


def load_regions(
    runs: Mapping[str, Sequence[Run]],
    preprocessing: Mapping[str, Any],
    atlas: str,
    helmet: str,
    stand_ins: Mapping[Path, Any] | None = None,
) -> dict[str, Prepared]:
    """The sensors are cleaned first, so that the filters adapt to the band that is analysed."""
    regions = read_atlas(atlas)
    loaded = [
        (name, run)
        for name, own in load_runs(runs, preprocessing, (), stand_ins).items()
        for run in own
    ]
    heads = [run.head for own in runs.values() for run in own]
    found = beamformed([run.recording for _, run in loaded], heads, regions, helmet)
    by_condition: dict[str, list[Prepared]] = {name: [] for name in runs}
    for (name, run), (recording, facts) in zip(loaded, found, strict=True):
        noise = rounding_noise(recording.epochs)
        own_rank = int(rank(covariance_of(recording.epochs), noise))
        by_condition[name].append(
            replace(run, recording=recording, rounding_noise=noise, rank=own_rank, facts=facts)
        )
    return {name: pooled(own) for name, own in by_condition.items()}


def from_sensors(
    runs: Iterable[Any],
    paths: Sequence[str],
    preprocessing: Mapping[str, Any],
    sources: Mapping[str, str],
) -> dict[str, Prepared]:
    """Load a subject from a rule's parameters. Stored files name this function, so it must stay."""
    return load_regions(as_runs(runs, paths), preprocessing, sources["atlas"], sources["helmet"])
