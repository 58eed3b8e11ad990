"""The false effect of how real scans were cut: `python -m benchmarks.pieces FOLDER_OF_DATA`."""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import numit
from numit.arrays import Array
from numit.recordings.cleaning.pooling import pool_runs
from numit.recordings.cleaning.preprocess import Prepared, preprocess
from numit.stages.fit_var import fit_conditions
from numit.stages.sample_subsets import draw_subsets

Cutting = Callable[[Array, np.random.Generator], list[Array]]


def _cut_runs(scan: Array, rng: np.random.Generator, count: int, length: int) -> list[Array]:
    """Cut runs from a scan, each from somewhere in its own part of it."""
    runs = []
    for part in np.array_split(scan, count, axis=1):
        start = rng.integers(part.shape[1] - length + 1)
        runs.append(part[:, start : start + length])
    return runs


def _censor_volumes(scan: Array, rng: np.random.Generator, share: float) -> list[Array]:
    """Return the scan as one run, in which about that share of the volumes is NaN."""
    return [np.where(rng.random(scan.shape[1]) < share, np.nan, scan)]


_CUTTINGS: dict[str, Cutting] = {
    "Four runs of 22 volumes": partial(_cut_runs, count=4, length=22),
    "Three runs of 21": partial(_cut_runs, count=3, length=21),
    "The same, in a row": lambda scan, _: np.split(scan[:, :63], 3, axis=1),
    "5% of the volumes censored": partial(_censor_volumes, share=0.05),
    "25% censored": partial(_censor_volumes, share=0.25),
}
_REPEATS = 4


def _prepare_runs(runs: list[Array]) -> Prepared:
    recordings = (numit.read_recording(run, 0.5, axes=["channel", "sample"]) for run in runs)
    return pool_runs(list(map(preprocess, recordings)))


def main(data: Path) -> None:
    """Print the false effect of each cutting on synergy, and how often a cohort finds it."""
    warnings.simplefilter("ignore", numit.InputWarning)
    scans = [np.loadtxt(path, skiprows=1).T for path in sorted(data.glob("propofol/sub-*.tsv"))]
    scans += [np.loadtxt(path, delimiter=",") for path in sorted(data.glob("adhd/sub-*.csv"))]
    null = numit.VarNull(10, n_samples=1000, rng=0)
    rng = np.random.default_rng(0)
    sizes = {"count": 20, "regions": 10, "epochs": 50, "equal_samples": True}
    print(f"| {len(scans)} scans | False effect (standard error) | Cohorts of 15 with p < 0.05 |")
    print("|---|---|---|")
    for name, cutting in _CUTTINGS.items():
        effects = np.empty((len(scans), _REPEATS))
        for number, repeat in np.ndindex(effects.shape):
            scan = scans[number]
            conditions = {"long": _prepare_runs([scan]), "cut": _prepare_runs(cutting(scan, rng))}
            subsets = draw_subsets(conditions, repeat, "", str(number), sizes)
            models = fit_conditions(conditions, subsets, 1, "lwr")[0].models.values()
            long, cut = (null.normalise(numit.var_pid(model)).synergy.mean() for model in models)
            effects[number, repeat] = cut - long
        members = rng.random((2000, len(scans))).argsort()[:, :15]
        cohorts = effects[members, rng.integers(_REPEATS, size=members.shape)]
        rate = (stats.ttest_1samp(cohorts, 0, axis=1).pvalue < 0.05).mean()
        error = stats.sem(effects.mean(axis=1))
        print(f"| {name} | {effects.mean():+.3f} ({error:.3f}) | {rate:.0%} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
