"""ΦID of all pairs under CCS, on one core, beside a plain loop over the pairs."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

import numit
from benchmarks.kernels import Row, seconds


def _one_by_one(series: np.ndarray) -> list[float]:
    return [numit.local_phiid(x, y, measure="ccs").sts.mean() for x, y in combinations(series, 2)]


def rows() -> Iterator[Row]:
    yield "1,200 samples of", "`pairwise_phiid`", "Its arrays at most", "A loop over `local_phiid`"
    for count in (100, 400):
        series = np.random.default_rng(0).standard_normal((count, 1200))
        at_once = partial(numit.pairwise_phiid, series, measure="ccs")
        time = seconds(at_once, 3 if count == 100 else 1)
        tracemalloc.start()
        at_once()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        loop = f"{seconds(partial(_one_by_one, series), 1):.1f} s" if count == 100 else ""
        yield f"{count} regions", f"{time:.2f} s", f"{peak / 2**20:.0f} MB", loop
