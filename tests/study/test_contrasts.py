"""Every linear design through one `Contrast`, against SciPy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols

from numit.stats.contrast import (
    RECORDING,
    RecordingKey,
    contrast_groups,
    contrast_with_baseline,
    subtract_baseline,
)
from numit.stats.evaluate import Permutations, evaluate, evaluate_controls

NUMBERS = np.random.default_rng(0).normal(size=(2, 6, 2, 3))  # (group, subject, condition, …)
CHANGES = NUMBERS[:, :, 1] - NUMBERS[:, :, 0]


def make_study(second_names):
    """The changes from `a` to `b`, with the rows shuffled, and each group's keys in `b`."""
    names = {"x": "abcdef", "y": second_names}
    keys = [RecordingKey(g, s, c) for g in names for s in names[g] for c in "ab"]
    index = pd.MultiIndex.from_tuples(keys, names=RECORDING)
    values = pd.DataFrame(NUMBERS.reshape(-1, 3), index, pd.Index([*"pqr"], name="quantity"))
    changes = subtract_baseline(values.sample(frac=1, random_state=0), "a")
    return changes, keys[1:12:2], keys[13::2]


def test_within_subjects_it_is_the_paired_test_with_exact_sign_flips():
    changes, first, _ = make_study("ghijkl")
    contrasts = [contrast_with_baseline(first, "a")]
    table = evaluate(changes, contrasts, permutations=Permutations(100, 0))
    expected = stats.ttest_rel(NUMBERS[0, :, 1], NUMBERS[0, :, 0])
    np.testing.assert_allclose(table["p_value"], expected.pvalue)
    signs = 1 - 2 * np.indices([2] * 6).reshape(6, -1).T
    largest = np.abs(stats.ttest_1samp(signs[..., None] * CHANGES[0], 0, axis=1).statistic).max(1)
    reached = largest[:, None] >= np.abs(expected.statistic) - 1e-9
    np.testing.assert_array_equal(table["p_fwe"], reached.mean(axis=0))


@pytest.mark.parametrize(
    ("second_names", "test", "expected"),
    [
        ("ghijkl", "Welch", stats.ttest_ind(*CHANGES, equal_var=False)),
        ("abcdef", "paired t-test", stats.ttest_rel(*CHANGES)),
    ],
)
def test_the_names_decide_the_test_between_groups(second_names, test, expected):
    changes, first, second = make_study(second_names)
    table = evaluate(changes, [contrast_groups(first, second)])
    assert set(table["test"]) == {test}
    np.testing.assert_allclose(table["t"], expected.statistic)
    np.testing.assert_allclose(table["p_value"], expected.pvalue)


def test_covariates_give_the_robust_regression():
    changes, first, second = make_study("ghijkl")
    data = pd.DataFrame({"y": CHANGES[..., 0].ravel(), "x": np.repeat([1, 0], 6)})
    data["age"] = np.arange(12) ** 2 % 7
    fit = ols("y ~ x + age", data).fit(cov_type="HC3", use_t=True)
    contrast = contrast_groups(first, second).add_covariates(data[["age"]].to_numpy())
    assert contrast.fit(changes).p_value[0] == pytest.approx(fit.pvalues["x"])


def test_the_margin_test_holds_its_level_at_the_margin():
    keys = [RecordingKey("g", str(number), "b") for number in range(12)]
    index, contrasts = pd.MultiIndex.from_tuples(keys), [contrast_with_baseline(keys, "a")]
    controlled = pd.DataFrame(np.random.default_rng(0).normal(0.05, 0.02, (12, 20_000)), index)
    at_margin = evaluate_controls(controlled * 0 + 1, controlled, contrasts, 0.05)
    assert (at_margin["p_beyond_margin"] < 0.05).mean() == pytest.approx(0.05, abs=0.006)
    without = evaluate_controls(controlled * 0 + 1, controlled, contrasts, 0)
    np.testing.assert_allclose(without["p_beyond_margin"], stats.ttest_1samp(controlled, 0).pvalue)
