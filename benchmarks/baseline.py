"""The plain way, in SciPy: a root search for each null, and 100,000 draws for CCS."""

import numpy as np
from scipy import linalg, optimize, stats

from numit.arrays import Array

# The rows of the joint covariance that hold the two sources (the past) and the target (the future).
X = list(range(5))
Y = list(range(5, 10))
T = list(range(10, 20))


def compute_joint_covariance(transition: Array, noise: Array) -> Array:
    """Return the covariance of the past and the future of a VAR(1)."""
    past = linalg.solve_discrete_lyapunov(transition, noise)
    return np.block([[past, past @ transition.T], [transition @ past, past]])


def _compute_information(covariance: Array, source: list[int]) -> float:
    """Return the mutual information between a source and the target."""
    source_log_det, target_log_det, joint_log_det = (
        np.linalg.slogdet(covariance[np.ix_(rows, rows)])[1] for rows in (source, T, source + T)
    )
    return (source_log_det + target_log_det - joint_log_det) / 2


def draw_null_atoms(tmi: float, rng: np.random.Generator) -> list[float]:
    """Draw one VAR(1) of ten channels, tune it, and return its MMI atoms."""
    transition = rng.standard_normal((10, 10))
    mixing = rng.standard_normal((10, 11))
    transition /= np.abs(linalg.eigvals(transition)).max()
    noise = mixing @ mixing.T
    noise_log_det = np.linalg.slogdet(noise)[1]

    def compute_excess_tmi(radius: float) -> float:
        past = linalg.solve_discrete_lyapunov(radius * transition, noise)
        return (np.linalg.slogdet(past)[1] - noise_log_det) / 2 - tmi

    radius = optimize.brentq(compute_excess_tmi, 0, 1 - 1e-9, xtol=1e-8)
    covariance = compute_joint_covariance(radius * transition, noise)
    i_x, i_y = _compute_information(covariance, X), _compute_information(covariance, Y)
    redundancy = min(i_x, i_y)
    return [redundancy, i_x - redundancy, i_y - redundancy, tmi - i_x - i_y + redundancy]


def draw_ccs_terms(covariance: Array, rng: np.random.Generator, draws: int = 100_000) -> Array:
    """Draw the pointwise terms whose mean is the CCS redundancy."""
    points = rng.multivariate_normal(np.zeros(len(covariance)), covariance, draws)

    def log_density(rows: list[int]) -> Array:
        return stats.multivariate_normal(cov=covariance[np.ix_(rows, rows)]).logpdf(points[:, rows])

    target = log_density(T)
    pointwise = np.array(
        [log_density(source + T) - log_density(source) - target for source in (X, Y, X + Y)]
    )
    coinformation = pointwise[0] + pointwise[1] - pointwise[2]
    return coinformation * (np.sign(pointwise) == np.sign(coinformation)).all(axis=0)
