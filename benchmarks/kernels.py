"""numit against the baseline, on one core."""

import time
from collections.abc import Callable, Iterator

import numpy as np

import numit
from benchmarks import baseline

Row = tuple[str, ...]


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs, since other work on a machine only ever adds time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def models(count: int, lowest: float = 2, highest: float = 5) -> numit.VarModel:
    """Ten coupled channels with correlated noise, over a range of TMI."""
    rng = np.random.default_rng(0)
    lags = 0.5 * np.eye(10) + 0.08 * rng.standard_normal((count, 1, 10, 10))
    mixing = rng.standard_normal((count, 10, 20))
    tmi = np.geomspace(lowest, highest, count)
    return numit.match_tmi(numit.VarModel(lags / 2, mixing @ mixing.mT), tmi)


def _compared(work: str, plain: float, ours: float, unit: str = "s") -> Row:
    return work, f"{plain:,.1f} {unit}", f"{ours:.2f} {unit}", f"{plain / ours:,.0f}"


def rows() -> Iterator[Row]:
    yield "Work", "Baseline (extrapolated)", "numit", "Times faster"
    rng = np.random.default_rng(0)
    each_null = seconds(lambda: [baseline.null_atoms(3, rng) for _ in range(300)]) / 300
    fresh = seconds(lambda: numit.VarNull(10, n_samples=5000, rng=0).sample(3))
    yield _compared("5,000 fresh VAR nulls at 3 nats", 5000 * each_null, fresh)

    many = models(96_000)
    study = seconds(lambda: numit.VarNull(10, rng=0).normalise(numit.var_pid(many)), 1)
    work = "MMI NuMIT of 96,000 subsets: baseline 1,000 nulls each, numit 10,000 and its table"
    yield _compared(work, 96_000 * 1000 * each_null, study)

    batch = models(1000)
    covariance = baseline.joint_covariance(batch.coefficients[0, 0], batch.noise_covariance[0])
    plain = seconds(lambda: baseline.ccs_terms(covariance, rng).mean(), 5)
    batched = seconds(lambda: numit.var_pid(batch, measure="ccs")) / 1000
    yield _compared("One CCS decomposition, in a batch of 1,000", 1e3 * plain, 1e3 * batched, "ms")

    for measure in ("dep", "broja", "ig"):
        each = seconds(lambda measure=measure: numit.var_pid(batch, measure=measure))  # type: ignore[misc]
        yield f"One {measure.upper()} decomposition, in that batch", "", f"{each:.3f} ms", ""
    series = rng.standard_normal((400, 1200))
    pairs = seconds(lambda: numit.pairwise_phiid(series))
    yield "ΦID of all pairs of 400 regions by 1,200 samples", "", f"{pairs:.2f} s", ""
