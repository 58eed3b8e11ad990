"""Against the authors' own implementation."""

import numpy as np
import pytest
from helpers import cases, reference

import numit


def build_model(case):
    return numit.VarModel(case["coefficients"], case["noise_covariance"])


def decompose_case(case, measure):
    if "covariance" in case:
        return numit.gaussian_pid(case["covariance"], case["dims"], measure)
    return numit.var_pid(build_model(case), case["split"], measure)


@pytest.mark.parametrize("measure", ["mmi", "dep"])
@pytest.mark.parametrize("case", cases("gaussian_pid") + cases("var_pid"))
def test_exact_measures(case, measure):
    atoms = decompose_case(case, measure)
    assert atoms.parts() == pytest.approx(case[measure], abs=1e-9)
    assert atoms.tmi == pytest.approx(case["tmi"], abs=1e-9)


@pytest.mark.parametrize("case", cases("gaussian_pid") + cases("var_pid"))
def test_ccs_is_within_the_scatter_of_the_authors_runs(case):
    one_run, printing = 4 * case["ccs_standard_error"], 1e-5
    assert decompose_case(case, "ccs").parts() == pytest.approx(
        case["ccs"], abs=2 * one_run + printing
    )


def test_ccs_is_no_less_accurate_than_one_of_the_authors_runs():
    errors = [
        (decompose_case(case, "ccs").redundancy - case["ccs"]["redundancy"]) / (4 * error)
        for case in reference("gaussian_pid") + reference("var_pid")
        if (error := case["ccs_standard_error"])
    ]
    assert np.sqrt(np.mean(np.square(errors))) < 1


@pytest.mark.parametrize("case", [c for c in cases("var_pid") if "phiid_mmi" in c.values[0]])
def test_phiid(case):
    expected = case["phiid_mmi"] | {name: case[name] for name in ("phi_wms", "phi_r")}
    assert numit.var_phiid(build_model(case), case["split"]).parts() == pytest.approx(
        expected, abs=1e-9
    )


@pytest.mark.parametrize("method", ["lwr", "ols"])
@pytest.mark.parametrize("case", cases("var_fit"))
def test_fits(case, method):
    model, expected = numit.fit_var(case["epochs"], case["order"], method), case[method]
    np.testing.assert_allclose(model.coefficients, expected["coefficients"], rtol=0, atol=1e-9)
    np.testing.assert_allclose(
        model.noise_covariance, expected["noise_covariance"], rtol=0, atol=1e-9
    )
    for measure in {"mmi", "dep"} & set(expected):
        atoms = numit.var_pid(model, measure=measure)
        assert atoms.parts() == pytest.approx(expected[measure], abs=1e-9)


@pytest.mark.parametrize("case", reference("null_deciles"), ids=lambda c: f"{c['dims']}-{c['tmi']}")
def test_null_deciles(case):
    size = 5000
    if case["family"] == "var":
        null = numit.VarNull(case["dims"][2], n_samples=size, rng=0)
    else:
        null = numit.GaussianNull(case["dims"], size, rng=0)
    levels = np.array(case["probabilities"])
    for measure in {"mmi", "dep", "ccs"} & set(case):
        atoms, expected = null.sample(case["tmi"], measure), case[measure]
        ours = atoms.parts() | {"unique": atoms.unique_x + atoms.unique_y}
        # Four standard errors, for some 500 comparisons.
        margin = 4 * np.sqrt(levels * (1 - levels) * (1 / size + 1 / expected["n"]))
        for name in ("redundancy", "unique", "synergy"):
            deciles, printing = np.array(expected[name])[:, None], 1e-5
            assert ((ours[name] < deciles - printing).mean(axis=1) <= levels + margin).all(), name
            assert ((ours[name] <= deciles + printing).mean(axis=1) >= levels - margin).all(), name
