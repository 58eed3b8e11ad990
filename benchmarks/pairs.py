"""ΦID of all pairs under CCS, on one core, beside a plain loop over the pairs."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

import numit
from benchmarks.kernels import Row, time_fastest


def _loop_over_pairs(series: np.ndarray) -> list[float]:
    return [numit.local_phiid(x, y, measure="ccs").sts.mean() for x, y in combinations(series, 2)]


def rows() -> Iterator[Row]:
    """Yield the header, then the time and memory for each number of regions."""
    yield "1,200 samples of", "`pairwise_phiid`", "Its arrays at most", "A loop over `local_phiid`"
    for count in (100, 400):
        series = np.random.default_rng(0).standard_normal((count, 1200))
        decompose_pairs = partial(numit.pairwise_phiid, series, measure="ccs")
        seconds = time_fastest(decompose_pairs, 3 if count == 100 else 1)
        tracemalloc.start()
        decompose_pairs()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        loop = f"{time_fastest(partial(_loop_over_pairs, series), 1):.1f} s" if count == 100 else ""
        yield f"{count} regions", f"{seconds:.2f} s", f"{peak / 2**20:.0f} MB", loop
