"""The false effect of how real scans were cut: `python -m benchmarks.pieces FOLDER_OF_DATA`."""

import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import stats

import numit
from numit.arrays import Array
from numit.recordings.cleaning.pooling import pooled
from numit.recordings.cleaning.preprocess import Prepared, preprocess
from numit.stages.fit_var import fit_conditions
from numit.stages.sample_subsets import draw_subsets

Cutting = Callable[[Array, np.random.Generator], list[Array]]


def _runs(count: int, length: int) -> Cutting:
    """Each lies somewhere in its own part of the scan."""
    return lambda scan, rng: [
        part[:, (start := rng.integers(part.shape[1] - length + 1)) : start + length]
        for part in np.array_split(scan, count, axis=1)
    ]


def _censored(share: float) -> Cutting:
    return lambda scan, rng: [np.where(rng.random(scan.shape[1]) < share, np.nan, scan)]


_CUTTINGS = {
    "Four runs of 22 volumes": _runs(4, 22),
    "Three runs of 21": _runs(3, 21),
    "The same, in a row": lambda scan, _: np.split(scan[:, :63], 3, axis=1),
    "5% of the volumes censored": _censored(0.05),
    "25% censored": _censored(0.25),
}


def _prepared(runs: list[Array]) -> Prepared:
    read = (numit.read_recording(run, 0.5, axes=["channel", "sample"]) for run in runs)
    return pooled(list(map(preprocess, read)))


def main(data: Path) -> None:
    warnings.simplefilter("ignore", numit.InputWarning)
    scans = [np.loadtxt(path, skiprows=1).T for path in sorted(data.glob("propofol/sub-*.tsv"))]
    scans += [np.loadtxt(path, delimiter=",") for path in sorted(data.glob("adhd/sub-*.csv"))]
    null, rng = numit.VarNull(10, n_samples=1000, rng=0), np.random.default_rng(0)
    sizes = {"count": 20, "regions": 10, "epochs": 50, "equal_samples": True}
    print(f"| {len(scans)} scans | False effect (standard error) | Cohorts of 15 with p < 0.05 |")
    print("|---|---|---|")
    for name, cutting in _CUTTINGS.items():
        effects = np.empty((len(scans), 4))
        for number, repeat in np.ndindex(effects.shape):
            scan = scans[number]
            both = {"long": _prepared([scan]), "cut": _prepared(cutting(scan, rng))}
            subsets = draw_subsets(both, repeat, "", str(number), sizes)
            models = fit_conditions(both, subsets, 1, "lwr")[0].models.values()
            long, cut = (null.normalise(numit.var_pid(model)).synergy.mean() for model in models)
            effects[number, repeat] = cut - long
        drawn = rng.random((2000, len(scans))).argsort()[:, :15]
        cohorts = effects[drawn, rng.integers(4, size=drawn.shape)]
        rate = (stats.ttest_1samp(cohorts, 0, axis=1).pvalue < 0.05).mean()
        error = stats.sem(effects.mean(axis=1))
        print(f"| {name} | {effects.mean():+.3f} ({error:.3f}) | {rate:.0%} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
