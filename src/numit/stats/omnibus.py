"""Whether any of three or more conditions differ, within subjects."""

import numpy as np
from scipy import linalg, stats

from numit.arrays import Array
from numit.stats.estimate import NO_SPREAD


def compare_conditions(values: Array) -> dict[str, float]:
    """Run the repeated-measures F-test on (subject, condition), after Greenhouse and Geisser.

    Returns `f`, `epsilon` and `p_omnibus`, or nothing where the subjects do not vary.
    """
    contrasts = values @ linalg.helmert(values.shape[1]).T
    count, df = contrasts.shape
    if contrasts.std(axis=0).max() < NO_SPREAD:
        return {}
    covariance = np.cov(contrasts, rowvar=False)
    f = count * np.sum(contrasts.mean(axis=0) ** 2) / np.trace(covariance)
    epsilon = np.trace(covariance) ** 2 / (df * np.sum(covariance**2))
    p_value = stats.f.sf(f, epsilon * df, epsilon * df * (count - 1))
    return {"f": f, "epsilon": epsilon, "p_omnibus": p_value}
