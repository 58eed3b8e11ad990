"""Trends, associations and mixed models, against statsmodels, SciPy and their nominal rate."""

import numpy as np
import pandas as pd
import pytest
from contrasts import between
from scipy import stats
from statsmodels.formula.api import mixedlm, ols
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.multitest import multipletests

from numit.paper.pooled import fit_pooled_regressions
from numit.stats.estimate import estimate
from numit.stats.families import correct_family
from numit.stats.omnibus import compare_conditions
from numit.tables.associations import tabulate_associations
from numit.tables.group_tests import tabulate_group_tests
from numit.tables.trends import tabulate_trends

pytestmark = pytest.mark.filterwarnings(
    "ignore::statsmodels.tools.sm_exceptions.ConvergenceWarning"
)
DOSES = {"a": 0, "b": 1, "c": 2.5}
LABELS = {"group": "all", "measure": "mmi", "normalisation": "raw"}
PEOPLE = np.array([*range(10), *range(4, 16)])
DESIGN = np.column_stack([np.arange(22) < 10, np.ones(22)]).astype(float)


def is_nominal(p_values):
    return stats.binomtest(int(np.sum(np.less(p_values, 0.05))), len(p_values), 0.05).pvalue > 0.001


def long(values, atoms=("tmi",)):
    """From (atom, subject, condition)."""
    names = [atoms, [f"s{n:02}" for n in range(values.shape[1])], list(DOSES)[-values.shape[2] :]]
    index = pd.MultiIndex.from_product(names, names=["atom", "subject", "condition"])
    return pd.DataFrame(LABELS | {"value": values.ravel()}, index).reset_index()


def test_a_planted_slope_and_the_omnibus_test():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(13, 3)) * [1, 1, 3] + rng.normal(size=(13, 1)) + np.array([0, 2, 5])
    table = long(values[None]).iloc[1:]
    (row,) = tabulate_trends(table, {"all": list(DOSES)}, DOSES).itertuples()
    slopes = stats.ttest_1samp(
        [stats.linregress([0, 1, 2.5], by_dose).slope for by_dose in values[1:]], 0
    )
    expected = slopes.pvalue, *slopes.confidence_interval()
    assert (row.p_value, row.ci_low, row.ci_high) == pytest.approx(expected)
    assert (row.n, row.left_out, row.ci_low < 2 < row.ci_high) == (12, "s00", True)
    f = (
        AnovaRM(table.iloc[2:], "value", "subject", ["condition"])
        .fit()
        .anova_table["F Value"]
        .item()
    )
    centring = np.eye(3) - 1 / 3
    roots = np.linalg.eigvalsh(centring @ np.cov(values[1:].T) @ centring)
    epsilon = roots.sum() ** 2 / (2 * (roots**2).sum())
    assert (row.f, row.p_omnibus) == pytest.approx((f, stats.f.sf(f, 2 * epsilon, 22 * epsilon)))
    (alone,) = tabulate_trends(table, {"all": list(DOSES)}, {}).itertuples()
    assert (np.isnan(alone.slope), alone.p_omnibus) == (True, row.p_omnibus)


def test_without_a_trend_the_rate_is_nominal_though_the_variances_differ():
    values = np.random.default_rng(0).normal(size=(2000, 15, 3)) * [1, 1, 4]
    assert is_nominal([compare_conditions(cohort)["p_omnibus"] for cohort in values])
    assert is_nominal(
        tabulate_trends(long(values[:400], range(400)), {"all": list(DOSES)}, DOSES)["p_value"]
    )


def rated(ratings):
    who = {"group": "all", "condition": "c", "outcome": "rating", "is_change": False}
    return [
        who | {"subject": f"s{n:02}", "outcome_value": rating} for n, rating in enumerate(ratings)
    ]


def test_a_planted_rating_is_found_and_a_missing_one_costs_one_subject():
    rng = np.random.default_rng(0)
    tmi, planted, other = rng.normal(size=(3, 20))
    effects, ratings = (
        np.array([tmi, planted + tmi / 2, other]),
        np.round(3 * planted + rng.normal(size=20)),
    )
    table = tabulate_associations(
        long(effects[..., None], ["tmi", "x", "y"]), rated([None, *ratings[1:]])
    )["tests"]
    expected = [stats.spearmanr(effect[1:], ratings[1:]) for effect in effects]
    np.testing.assert_allclose(table[["rho", "p_value"]], expected)
    np.testing.assert_allclose(table["p_fdr"], multipletests(table["p_value"], method="fdr_bh")[1])
    assert (list(table["p_fdr"] < 0.05), set(table["n"])) == ([False, True, False], {19})
    ranks = pd.DataFrame({"tmi": tmi, "x": effects[1], "rating": ratings})[1:].rank()
    fit = ols("rating ~ x + tmi", ranks).fit()
    partial = fit.tvalues["x"] / np.hypot(fit.tvalues["x"], fit.df_resid**0.5)
    assert tuple(table.loc[1, ["rho_given_tmi", "p_given_tmi"]]) == pytest.approx(
        (partial, fit.pvalues["x"])
    )


def test_unrelated_ratings_reject_at_the_nominal_rate():
    rng = np.random.default_rng(0)
    values = long(rng.normal(size=(400, 15, 1)), ["tmi", *map(str, range(399))])
    assert is_nominal(
        tabulate_associations(values, rated(rng.integers(0, 6, 15)))["tests"]["p_value"]
    )


def shared(rng, count, spread=2):
    return rng.normal(size=(22, count)) + spread * rng.normal(size=(16, count))[PEOPLE]


def compute_standard_errors(fit):
    """Kenward and Roger's, in plain matrices, at the variances that statsmodels found."""
    same, x = fit.model.groups[:, None] == fit.model.groups, fit.model.exog
    parts = np.array([np.eye(len(same)), same])
    inverse = np.linalg.inv(fit.scale * parts[0] + fit.cov_re.iloc[0, 0] * parts[1])
    plain = np.linalg.inv(x.T @ inverse @ x)
    left = inverse - inverse @ x @ plain @ x.T @ inverse
    doubt = np.linalg.inv(np.einsum("jab,kba->jk", left @ parts, left @ parts) / 2)
    sides = parts @ inverse @ x
    added = np.einsum("jk,jai,ab,kbl->il", doubt, sides, left, sides)
    return np.diag(plain + 2 * plain @ added @ plain) ** 0.5


@pytest.mark.parametrize("spread", [0, 1, 5])
def test_the_mixed_model_is_that_of_statsmodels(spread):
    rng = np.random.default_rng(spread)
    age, values = rng.normal(size=22), shared(rng, 3, spread)
    found = estimate(values, np.column_stack([DESIGN, age]), PEOPLE)
    for at, column in enumerate(values.T):
        data = pd.DataFrame({"y": column, "group": DESIGN[:, 0], "age": age, "person": PEOPLE})
        fit = mixedlm("y ~ group + age", data, groups="person").fit(method="powell", ftol=1e-12)
        assert found.effect[at] == pytest.approx(fit.params["group"], abs=1e-3)
        assert found.error[at] == pytest.approx(compute_standard_errors(fit)[1], rel=1e-3)


def test_with_everyone_in_both_groups_it_is_the_paired_test():
    values = np.random.default_rng(0).normal(size=(2, 8)) + 3 * np.arange(8)
    found = estimate(values.ravel(), DESIGN[2:18], np.tile(np.arange(8), 2))
    assert (found.df, found.p_value) == pytest.approx(
        (7, stats.ttest_rel(*values).pvalue), rel=1e-5
    )


@pytest.mark.parametrize("spread", [0, 2])
def test_shared_subjects_reject_at_the_nominal_rate(spread):
    rng = np.random.default_rng(0)
    assert is_nominal(estimate(shared(rng, 2000, spread), DESIGN, PEOPLE).p_value)
    each = (
        correct_family(shared(rng, 5, spread), DESIGN, 199, rng, persons=PEOPLE) for _ in range(150)
    )
    assert is_nominal([family.p_fwe.min() for family in each])


def test_a_model_that_does_not_converge_gives_no_p_value():
    names = [f"s{person:02}" for person in PEOPLE]
    values = LABELS | {"group": np.where(DESIGN[:, 0], "x", "y"), "subject": names, "atom": "tmi"}
    values |= {"condition": "c", "value": np.sin(PEOPLE) + DESIGN[:, 0]}
    contrast = between("x", names[:10], "y", names[10:])
    (row,) = tabulate_group_tests(pd.DataFrame(values), [contrast]).itertuples()
    assert (np.isnan(row.p_value), row.note) == (
        True,
        "the mixed model did not converge, so no test",
    )


def test_the_pooled_row_is_the_papers_regression_with_an_intercept_for_each_person():
    rng = np.random.default_rng(0)
    x, who = rng.normal(size=44), {"subject": np.tile(PEOPLE, 2), "m": np.repeat([0, 1], 22)}
    points = pd.DataFrame(who | {"z_predictor": x, "group": np.tile(["x"] * 10 + ["y"] * 12, 2)})
    points["z_response"] = (
        x * (0.2 + points["m"]) + shared(rng, 1, 1)[[*range(22)] * 2, 0] + rng.normal(size=44) / 3
    )
    labels = {
        "table": 1,
        "atom": "synergy",
        "response": "mmi",
        "predictor": "ccs",
        "condition": "c",
    }
    points = points.assign(**labels, normalisation=np.where(points["m"], "numit", "nmi"))
    (row,) = fit_pooled_regressions(points, ["x", "y"], names_recur=True).itertuples()
    fit = mixedlm("z_response ~ z_predictor * m", points, groups="subject").fit()
    assert (row.n, row.n_people) == (22, 16)
    assert row.interaction == pytest.approx(fit.params["z_predictor:m"], abs=1e-4)
    assert row.interaction / row.t == pytest.approx(compute_standard_errors(fit)[3], rel=1e-3)
