"""How often a corrected test rejects on the propofol scans, split so that nothing differs."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

import numit
from benchmarks.kernels import Row
from numit.arrays import Array
from numit.locations import ROOT
from numit.stats.families import Graph, correct_family
from numit.tables.pairs.families import Layout
from numit.tables.region_effects import compute_region_weights

_FOLDER = ROOT / "resources/propofol"
_SPLITS, _PERMUTATIONS = 1000, 500


def _families(series: Array, regions: pd.DataFrame) -> dict[str, Array]:
    names = {f"#{at + 1}": at for at in range(len(series))}
    table = numit.analyse(
        numit.read_recording(series[None], 0.5), n_subsets=200, n_samples=1000, rng=0
    )
    table = table[table["normalisation"] == "numit"]
    members = (table["regions_x"] + ", " + table["regions_y"]).str.split(", ")
    subsets = np.array([[names[name] for name in own] for own in members])
    rtr = numit.pairwise_phiid(series).rtr
    layout = Layout(list(regions["region"]), list(regions["network"]), np.isfinite(rtr))
    return {
        "Regions": compute_region_weights(subsets, len(series)) @ table["synergy"].to_numpy(),
        "Networks": layout.average_blocks(rtr),
        "Pairs": rtr[np.triu_indices(len(series), 1)],
    }


def _split(design: str, halves: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """`halves` are (subject, half, entry). The covariate is the subject's own mean, with noise."""
    if design == "Halves of a scan, in random order":
        order = rng.choice([-1, 1], (len(halves), 1))
        return order * (halves[:, 0] - halves[:, 1]), np.ones((len(halves), 1))
    values = halves.mean(axis=1)
    columns = [rng.permutation(len(halves)) < 6, np.ones(len(halves))]
    level = values[:, : values.shape[1] // 2].mean(axis=1)
    columns += [level / level.std() + rng.normal(size=len(halves))] * ("covariate" in design)
    return values, np.column_stack(columns).astype(float)


def rows() -> Iterator[Row]:
    yield "Split at random", "Regions", "Networks", "Pairs", "Components"
    regions, rng = pd.read_csv(_FOLDER / "regions.tsv", sep="\t"), np.random.default_rng(0)
    scans = [np.loadtxt(path, skiprows=1).T for path in sorted(_FOLDER.glob("*_awake.tsv"))]
    found = [[_families(half, regions) for half in (s[:, :122], s[:, -122:])] for s in scans]
    graph = Graph(np.transpose(np.triu_indices(len(regions), 1)), 3.0)
    for design in (
        "Halves of a scan, in random order",
        "Groups of 6 and 11",
        "Those, with a covariate",
    ):
        rejected = dict.fromkeys([*found[0][0], "Components"], 0)
        for name, _ in product(found[0][0], range(_SPLITS)):
            halves = np.array([[half[name] for half in scan] for scan in found])
            own = graph if name == "Pairs" else None
            tests = correct_family(*_split(design, halves, rng), _PERMUTATIONS, rng, own)
            rejected[name] += int(tests.p_fwe.min() < 0.05)
            rejected["Components"] += any(c.p_value < 0.05 for c in tests.components)
        yield design, *(f"{count / _SPLITS:.1%}" for count in rejected.values())
