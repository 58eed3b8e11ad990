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
_SPLITS = 1000
_PERMUTATIONS = 500
_HALF_VOLUMES = 122
_FIRST_GROUP_SIZE = 6
_COMPONENT_THRESHOLD = 3.0
_ALPHA = 0.05


def _compute_families(series: Array, regions: pd.DataFrame) -> dict[str, Array]:
    """Return the values of a scan in each family of tests: regions, networks and pairs."""
    indices = {f"#{index + 1}": index for index in range(len(series))}
    table = numit.analyse(
        numit.read_recording(series[None], 0.5), n_subsets=200, n_samples=1000, rng=0
    )
    table = table[table["normalisation"] == "numit"]
    members = (table["regions_x"] + ", " + table["regions_y"]).str.split(", ")
    subsets = np.array([[indices[name] for name in subset] for subset in members])
    rtr = numit.pairwise_phiid(series).rtr
    layout = Layout(list(regions["region"]), list(regions["network"]), np.isfinite(rtr))
    return {
        "Regions": compute_region_weights(subsets, len(series)) @ table["synergy"].to_numpy(),
        "Networks": layout.average_blocks(rtr),
        "Pairs": rtr[np.triu_indices(len(series), 1)],
    }


def _split_at_random(design: str, halves: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return the values and regressors of one random split.

    `halves` are (subject, half, entry). The covariate is the subject's own mean, with noise.
    """
    if design == "Halves of a scan, in random order":
        signs = rng.choice([-1, 1], (len(halves), 1))
        return signs * (halves[:, 0] - halves[:, 1]), np.ones((len(halves), 1))
    values = halves.mean(axis=1)
    columns = [rng.permutation(len(halves)) < _FIRST_GROUP_SIZE, np.ones(len(halves))]
    level = values[:, : values.shape[1] // 2].mean(axis=1)
    # It is drawn even where it is not used, so both designs take as many numbers from the stream.
    covariate = level / level.std() + rng.normal(size=len(halves))
    if "covariate" in design:
        columns.append(covariate)
    return values, np.column_stack(columns).astype(float)


def rows() -> Iterator[Row]:
    """Yield the header, then each design's rate of false rejections in each family."""
    yield "Split at random", "Regions", "Networks", "Pairs", "Components"
    regions = pd.read_csv(_FOLDER / "regions.tsv", sep="\t")
    rng = np.random.default_rng(0)
    scans = [np.loadtxt(path, skiprows=1).T for path in sorted(_FOLDER.glob("*_awake.tsv"))]
    families_by_scan = []
    for scan in scans:
        first = _compute_families(scan[:, :_HALF_VOLUMES], regions)
        second = _compute_families(scan[:, -_HALF_VOLUMES:], regions)
        families_by_scan.append((first, second))
    family_names = list(families_by_scan[0][0])
    graph = Graph(np.transpose(np.triu_indices(len(regions), 1)), _COMPONENT_THRESHOLD)
    for design in (
        "Halves of a scan, in random order",
        "Groups of 6 and 11",
        "Those, with a covariate",
    ):
        rejected = dict.fromkeys([*family_names, "Components"], 0)
        for name, _ in product(family_names, range(_SPLITS)):
            halves = np.array([[first[name], second[name]] for first, second in families_by_scan])
            family_graph = graph if name == "Pairs" else None
            values, regressors = _split_at_random(design, halves, rng)
            tests = correct_family(values, regressors, _PERMUTATIONS, rng, family_graph)
            rejected[name] += int(tests.p_fwe.min() < _ALPHA)
            rejected["Components"] += any(
                component.p_value < _ALPHA for component in tests.components
            )
        yield design, *(f"{count / _SPLITS:.1%}" for count in rejected.values())
