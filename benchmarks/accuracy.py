"""What the fast path costs in accuracy, for ten channels."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import numit
from benchmarks import baseline
from benchmarks.kernels import Row, models
from numit.pid.gaussian import MEASURES


def _ccs_errors(count: int = 40, runs: int = 20) -> tuple[float, float]:
    """The RMS errors of numit and of one plain run, against the mean of many plain runs."""
    batch, rng = models(count, 0.5, 10), np.random.default_rng(0)
    covariances = map(baseline.joint_covariance, batch.coefficients[:, 0], batch.noise_covariance)
    plain = np.array(
        [[baseline.ccs_terms(c, rng).mean() for _ in range(runs)] for c in covariances]
    )
    ours = numit.var_pid(batch, measure="ccs").redundancy - plain.mean(axis=1)
    variance = plain.var(axis=1, ddof=1).mean()
    return np.sqrt(np.mean(ours**2) - variance / runs), np.sqrt(variance)


def rows() -> Iterator[Row]:
    yield "Quantity", "Measured"
    null, others = numit.VarNull(10, rng=0), numit.VarNull(10, n_samples=1000, rng=1)
    levels = np.append(np.geomspace(1e-4, 4, 16), np.linspace(5.5, 30, 14))
    missed = max(np.abs(null.sample(tmi).tmi - tmi).max() for tmi in levels)
    yield (
        "Largest miss of the TMI, 10,000 nulls at 30 TMIs from 1e-4 to 30 nats",
        f"{missed:.1e} nats",
    )
    for measure in MEASURES:
        worst = 0.0
        for tmi in levels:
            atoms = replace(others.sample(tmi, measure), tmi=np.full(1000, tmi))
            gap = null.normalise(atoms, exact=False).minus(null.normalise(atoms, exact=True))
            worst = max(worst, np.abs(list(gap.parts().values())).max())
        what = f"Largest gap between table and direct {measure.upper()} quantiles"
        yield f"{what}, 1,000 systems at each of those TMIs", f"{worst:.4f}"
    ours, plain = _ccs_errors()
    what = "RMS error of CCS over 40 models of 0.5 to 10 nats"
    yield what, f"{ours:.4f} nats, against {plain:.4f} for 100,000 plain draws"
