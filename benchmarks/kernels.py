"""numit against the baseline, on one core."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import numit
from benchmarks import baseline

Row = tuple[str, ...]


def time_fastest(work: Callable[[], object], repeats: int = 3) -> float:
    """Return the seconds of the fastest run, since other work on a machine only ever adds time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def draw_models(count: int, lowest: float = 2, highest: float = 5) -> numit.VarModel:
    """Draw models of ten coupled channels with correlated noise, over a range of TMI."""
    rng = np.random.default_rng(0)
    lags = 0.5 * np.eye(10) + 0.08 * rng.standard_normal((count, 1, 10, 10))
    mixing = rng.standard_normal((count, 10, 20))
    tmi = np.geomspace(lowest, highest, count)
    return numit.match_tmi(numit.VarModel(lags / 2, mixing @ mixing.mT), tmi)


def _format_speedup(work: str, plain: float, ours: float, unit: str = "s") -> Row:
    return work, f"{plain:,.1f} {unit}", f"{ours:.2f} {unit}", f"{plain / ours:,.0f}"


def rows() -> Iterator[Row]:
    """Yield the header, then the time of each kernel, beside the baseline's where it has one."""
    yield "Work", "Baseline (extrapolated)", "numit", "Times faster"
    rng = np.random.default_rng(0)
    per_null = time_fastest(lambda: [baseline.draw_null_atoms(3, rng) for _ in range(300)]) / 300
    fresh = time_fastest(lambda: numit.VarNull(10, n_samples=5000, rng=0).sample(3))
    yield _format_speedup("5,000 fresh VAR nulls at 3 nats", 5000 * per_null, fresh)

    subsets = draw_models(96_000)
    study = time_fastest(lambda: numit.VarNull(10, rng=0).normalise(numit.var_pid(subsets)), 1)
    work = "MMI NuMIT of 96,000 subsets: baseline 1,000 nulls each, numit 10,000 and its table"
    yield _format_speedup(work, 96_000 * 1000 * per_null, study)

    batch = draw_models(1000)
    covariance = baseline.compute_joint_covariance(
        batch.coefficients[0, 0], batch.noise_covariance[0]
    )
    plain = time_fastest(lambda: baseline.draw_ccs_terms(covariance, rng).mean(), 5)
    batched = time_fastest(lambda: numit.var_pid(batch, measure="ccs")) / 1000
    yield _format_speedup(
        "One CCS decomposition, in a batch of 1,000", 1e3 * plain, 1e3 * batched, "ms"
    )

    for measure in ("dep", "broja", "ig"):
        # The seconds for 1,000 models are the milliseconds for one.
        milliseconds = time_fastest(partial(numit.var_pid, batch, measure=measure))
        yield (
            f"One {measure.upper()} decomposition, in that batch",
            "",
            f"{milliseconds:.3f} ms",
            "",
        )
    series = rng.standard_normal((400, 1200))
    pairs = time_fastest(lambda: numit.pairwise_phiid(series))
    yield "ΦID of all pairs of 400 regions by 1,200 samples", "", f"{pairs:.2f} s", ""
