"""`edge_tests` of 400 regions and 30 subjects with 5,000 permutations, on one core."""

import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import numit
from benchmarks.kernels import Row, time_fastest


def _measure_edge_tests(group_size: int) -> tuple[float, float]:
    """Return the seconds and peak megabytes. Subjects beyond the group are its reference."""
    matrices = np.random.default_rng(0).standard_normal((30, 400, 400))
    matrices += matrices.mT
    reference = matrices[group_size:] if group_size < 30 else None
    seconds = time_fastest(
        lambda: numit.edge_tests(matrices[:group_size], reference=reference, rng=0), 2
    )
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def rows() -> Iterator[Row]:
    """Yield the header, then the time and memory of each design."""
    yield "Design", "Time", "Peak memory"
    for design, group_size in (("Paired", 30), ("Groups of 14 and 16", 14)):
        with ProcessPoolExecutor(1, get_context("fork")) as pool:
            seconds, megabytes = pool.submit(_measure_edge_tests, group_size).result()
        yield design, f"{seconds:.1f} s", f"{megabytes:.0f} MB"
