"""`edge_tests` of 400 regions and 30 subjects with 5,000 permutations, on one core."""

import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import numit
from benchmarks.kernels import Row, seconds


def _measured(in_group: int) -> tuple[float, float]:
    matrices = np.random.default_rng(0).standard_normal((30, 400, 400))
    matrices += matrices.mT
    others = matrices[in_group:] if in_group < 30 else None
    time = seconds(lambda: numit.edge_tests(matrices[:in_group], reference=others, rng=0), 2)
    return time, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def rows() -> Iterator[Row]:
    yield "Design", "Time", "Peak memory"
    for design, in_group in (("Paired", 30), ("Groups of 14 and 16", 14)):
        with ProcessPoolExecutor(1, get_context("fork")) as pool:
            time, megabytes = pool.submit(_measured, in_group).result()
        yield design, f"{time:.1f} s", f"{megabytes:.0f} MB"
