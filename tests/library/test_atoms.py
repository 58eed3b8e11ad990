import subprocess
import sys

import numpy as np
import pytest
from helpers import joint_covariance, random_model, signals, values
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import numit

MEASURES = ["mmi", "dep", "ccs"]
seeds = st.integers(0, 10**6)


def random_covariance(seed, size):
    mixing = np.random.default_rng(seed).standard_normal((size, size + 3))
    return mixing @ mixing.T


def test_independent_sources_have_a_closed_form():
    atoms = numit.gaussian_pid([[1, 0, 0.6], [0, 1, 0.5], [0.6, 0.5, 1]])
    i_x, i_y, tmi = -np.log([1 - 0.36, 1 - 0.25, 1 - 0.61]) / 2
    np.testing.assert_allclose(values(atoms), [i_y, i_x - i_y, 0, tmi - i_x], atol=1e-12)
    np.testing.assert_allclose(values(atoms.nmi()), values(atoms) / tmi)


@given(seeds, st.tuples(*[st.integers(1, 3)] * 3), st.sampled_from(MEASURES))
def test_atoms_add_up_and_ignore_units(seed, dims, measure):
    covariance = random_covariance(seed, sum(dims))
    units = 10 ** np.random.default_rng(seed).uniform(-15, 6, sum(dims))
    atoms = numit.gaussian_pid(covariance, dims, measure)
    rescaled = numit.gaussian_pid(covariance * np.outer(units, units), dims, measure)
    assert values(atoms).sum() == pytest.approx(atoms.tmi)
    np.testing.assert_allclose(values(rescaled), values(atoms), atol=1e-7)
    assert measure == "ccs" or values(atoms).min() > -1e-12


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("order", [1, 3])
def test_tesla_and_microvolts_give_the_same_atoms(measure, order):
    data = signals(channels=6)
    units = np.array([1e-13, 1e-15, 1e-6, 1, 50, 1e6])[:, None]
    model = numit.fit_var(data, order)
    expected = values(numit.var_pid(model, measure=measure))
    refitted = numit.fit_var((data + 1000) * units, order)
    converted = numit.VarModel(
        model.coefficients * units / units.T, model.noise_covariance * units * units.T
    )
    for other in (refitted, converted):
        np.testing.assert_allclose(
            values(numit.var_pid(other, measure=measure)), expected, atol=1e-7
        )


@given(seeds, st.integers(1, 3), st.integers(1, 4), st.sampled_from(["mmi", "dep"]))
def test_var_atoms_are_those_of_the_stationary_gaussian(seed, order, split, measure):
    model = random_model(seed, 5, order)
    dims = (order * split, order * (5 - split), 5)
    expected = numit.gaussian_pid(joint_covariance(model, split), dims, measure)
    np.testing.assert_allclose(
        values(numit.var_pid(model, split, measure)), values(expected), atol=1e-8
    )


@pytest.mark.parametrize("size", [4, 10, 11])
def test_ccs_follows_its_definition_on_an_uneven_split(size):
    model = random_model(1, size)
    covariance = joint_covariance(model, 1)
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(2 * size), covariance, 400_000)

    def density(rows):
        return stats.multivariate_normal(cov=covariance[np.ix_(rows, rows)]).logpdf(draws[:, rows])

    past, target = list(range(size)), list(range(size, 2 * size))
    i = np.array(
        [density(s + target) - density(s) - density(target) for s in ([0], past[1:], past)]
    )
    change = i[0] + i[1] - i[2]
    kept = change * (np.sign(i) == np.sign(change)).all(axis=0)
    one_run = kept.std() / np.sqrt(100_000)
    assert numit.var_pid(model, 1, "ccs").redundancy == pytest.approx(kept.mean(), abs=3 * one_run)


@pytest.mark.parametrize("measure", MEASURES)
def test_a_batch_gives_what_its_members_give(measure):
    batch = np.reshape([random_covariance(seed, 4) for seed in range(6)], (2, 3, 4, 4))
    together = numit.gaussian_pid(batch, (1, 2, 1), measure)
    assert together.synergy.shape == together.tmi.shape == (2, 3)
    alone = numit.gaussian_pid(batch[1, 2], (1, 2, 1), measure)
    np.testing.assert_allclose(values(together)[:, 1, 2], values(alone), atol=1e-6)


def test_a_defective_model_needs_no_eigenvectors():
    model = numit.VarModel([[[0.5, 1], [0, 0.5]]], np.eye(2))
    expected = numit.gaussian_pid(joint_covariance(model, 1), (1, 1, 2))
    np.testing.assert_allclose(values(numit.var_pid(model)), values(expected), atol=1e-12)


@given(seeds, st.integers(1, 3))
def test_phiid_refines_the_pid(seed, split):
    model = random_model(seed)
    sixteen = values(numit.var_phiid(model, split))[:16].reshape(4, 4)
    np.testing.assert_allclose(sixteen.sum(axis=1), values(numit.var_pid(model, split)), atol=1e-10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: numit.gaussian_pid(np.eye(4)), "4 variables.*adds up to 3"),
        (lambda: numit.gaussian_pid(np.ones((3, 3))), "not positive definite"),
        (lambda: numit.gaussian_pid(np.triu(np.ones((3, 3)))), "not symmetric"),
        (lambda: numit.gaussian_pid(np.diag([1, 0, 1])), "variance that is not positive"),
        (lambda: numit.gaussian_pid([np.eye(3), np.ones((3, 3))]), "1 of 2 cases.*index 1"),
        (lambda: numit.gaussian_pid(np.full((3, 3), np.nan)), "NaN"),
        (lambda: numit.gaussian_pid("text"), "real numbers"),
        (lambda: numit.gaussian_pid(np.eye(3), (1, 2)), "three sizes"),
        (lambda: numit.gaussian_pid(np.eye(3), measure="MMI"), "did you mean 'mmi'"),
        (lambda: numit.gaussian_pid(np.eye(3)).nmi(), "TMI is zero"),
        (lambda: numit.var_pid(random_model(0)).nmi().nmi(), "already hold nmi"),
        (lambda: numit.var_pid(random_model(0), 4), "from 1 to 3"),
        (lambda: numit.var_pid(random_model(0, radius=1.01)), "unstable.*1.01"),
        (lambda: numit.var_pid(numit.VarModel([np.eye(2)], np.eye(2))), "unstable"),
        (lambda: numit.var_pid(signals()), "fit_var"),
        (lambda: numit.var_phiid(random_model(0, order=2)), "order 1"),
        (lambda: numit.VarModel(np.eye(2), np.eye(2)), r"pass `\[matrix\]`"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(numit.InputError, match=message):
        call()


def test_the_heavy_libraries_load_on_first_use():
    show = "print(*sorted(heavy & set(sys.modules)), sep=',');"
    program = (
        "import sys, numit; heavy = {'mne', 'pandas', 'statsmodels', 'dit', 'matplotlib', 'scipy'};"
        f"[getattr(numit, name) for name in numit.__all__ if name != 'Study']; {show}"
        f"numit.Study; {show}"
    )
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.splitlines() == ["", "pandas,scipy"]
