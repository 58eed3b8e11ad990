"""The plain way, in SciPy: a root search for each null, and 100,000 draws for CCS."""

import numpy as np
from scipy import linalg, optimize, stats

from numit.arrays import Array

X, Y, T = list(range(5)), list(range(5, 10)), list(range(10, 20))


def joint_covariance(transition: Array, noise: Array) -> Array:
    past = linalg.solve_discrete_lyapunov(transition, noise)
    return np.block([[past, past @ transition.T], [transition @ past, past]])


def information(covariance: Array, source: list[int]) -> float:
    sizes = [np.linalg.slogdet(covariance[np.ix_(r, r)])[1] for r in (source, T, source + T)]
    return (sizes[0] + sizes[1] - sizes[2]) / 2


def null_atoms(tmi: float, rng: np.random.Generator) -> list[float]:
    """Draw one VAR(1) of ten channels, tune it, and give its MMI atoms."""
    transition, mixing = rng.standard_normal((10, 10)), rng.standard_normal((10, 11))
    transition /= np.abs(linalg.eigvals(transition)).max()
    noise = mixing @ mixing.T
    floor = np.linalg.slogdet(noise)[1]

    def excess(radius: float) -> float:
        past = linalg.solve_discrete_lyapunov(radius * transition, noise)
        return (np.linalg.slogdet(past)[1] - floor) / 2 - tmi

    radius = optimize.brentq(excess, 0, 1 - 1e-9, xtol=1e-8)
    covariance = joint_covariance(radius * transition, noise)
    i_x, i_y = information(covariance, X), information(covariance, Y)
    least = min(i_x, i_y)
    return [least, i_x - least, i_y - least, tmi - i_x - i_y + least]


def ccs_terms(covariance: Array, rng: np.random.Generator, draws: int = 100_000) -> Array:
    """The terms whose mean is the CCS redundancy."""
    points = rng.multivariate_normal(np.zeros(len(covariance)), covariance, draws)

    def density(rows: list[int]) -> Array:
        return stats.multivariate_normal(cov=covariance[np.ix_(rows, rows)]).logpdf(points[:, rows])

    target = density(T)
    pointwise = np.array([density(s + T) - density(s) - target for s in (X, Y, X + Y)])
    change = pointwise[0] + pointwise[1] - pointwise[2]
    return change * (np.sign(pointwise) == np.sign(change)).all(axis=0)
