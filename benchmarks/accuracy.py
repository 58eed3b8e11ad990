"""What the fast path costs in accuracy, for ten channels."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import numit
from benchmarks import baseline
from benchmarks.kernels import Row, draw_models
from numit.pid.gaussian import MEASURES


def _measure_ccs_errors(count: int = 40, runs: int = 20) -> tuple[float, float]:
    """Return the RMS errors of numit and of one plain run, against the mean of many plain runs."""
    batch = draw_models(count, 0.5, 10)
    rng = np.random.default_rng(0)
    plain = np.empty((count, runs))
    for index in range(count):
        covariance = baseline.compute_joint_covariance(
            batch.coefficients[index, 0], batch.noise_covariance[index]
        )
        plain[index] = [baseline.draw_ccs_terms(covariance, rng).mean() for _ in range(runs)]
    errors = numit.var_pid(batch, measure="ccs").redundancy - plain.mean(axis=1)
    variance = plain.var(axis=1, ddof=1).mean()
    return np.sqrt(np.mean(errors**2) - variance / runs), np.sqrt(variance)


def rows() -> Iterator[Row]:
    """Yield the header, then the errors of the nulls' TMI, of the quantile table and of CCS."""
    yield "Quantity", "Measured"
    null = numit.VarNull(10, rng=0)
    systems = numit.VarNull(10, n_samples=1000, rng=1)
    levels = np.append(np.geomspace(1e-4, 4, 16), np.linspace(5.5, 30, 14))
    missed = max(np.abs(null.sample(tmi).tmi - tmi).max() for tmi in levels)
    yield (
        "Largest miss of the TMI, 10,000 nulls at 30 TMIs from 1e-4 to 30 nats",
        f"{missed:.1e} nats",
    )
    for measure in MEASURES:
        worst = 0.0
        for tmi in levels:
            atoms = replace(systems.sample(tmi, measure), tmi=np.full(1000, tmi))
            gap = null.normalise(atoms, exact=False).minus(null.normalise(atoms, exact=True))
            worst = max(worst, np.abs(list(gap.parts().values())).max())
        label = f"Largest gap between table and direct {measure.upper()} quantiles"
        yield f"{label}, 1,000 systems at each of those TMIs", f"{worst:.4f}"
    numit_error, plain_error = _measure_ccs_errors()
    label = "RMS error of CCS over 40 models of 0.5 to 10 nats"
    yield label, f"{numit_error:.4f} nats, against {plain_error:.4f} for 100,000 plain draws"
