import numpy as np
import pytest
from dit.example_dists import And
from helpers import joint_covariance, random_model, reference, values
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, optimize

import numit

MEASURES = ["broja", "ig"]
sizes = st.tuples(*[st.integers(1, 4)] * 3)


def draw_covariance(dims, seed):
    root = np.random.default_rng(seed).standard_normal((sum(dims), sum(dims) + 3))
    return root @ root.T


@pytest.mark.parametrize("measure", MEASURES)
def test_the_reference_values(measure):
    for case in reference(measure)["cases"]:
        atoms = numit.gaussian_pid(case["covariance"], case["dims"], measure)
        assert atoms.parts() == pytest.approx(case["expected"], abs=1e-9)


@pytest.mark.parametrize("measure", MEASURES)
@given(dims=sizes, seed=st.integers(0, 999))
def test_sum_swap_and_mixing(measure, dims, seed):
    covariance, (d_x, d_y, d_t) = draw_covariance(dims, seed), dims
    atoms = numit.gaussian_pid(covariance, dims, measure)
    assert values(atoms).sum() == pytest.approx(atoms.tmi)
    order = np.r_[d_x : d_x + d_y, :d_x, d_x + d_y : sum(dims)]
    swapped = numit.gaussian_pid(covariance[np.ix_(order, order)], (d_y, d_x, d_t), measure)
    np.testing.assert_allclose(values(swapped)[[0, 2, 1, 3]], values(atoms), atol=1e-9)
    mixing = linalg.block_diag(*(np.linalg.cholesky(draw_covariance([size], 1)) for size in dims))
    mixed = numit.gaussian_pid(mixing @ covariance @ mixing.T, dims, measure)
    np.testing.assert_allclose(values(mixed), values(atoms), atol=1e-9)


@given(dims=sizes, seed=st.integers(0, 999))
def test_broja_is_not_negative_and_is_mmi_for_a_scalar_target(dims, seed):
    broja, mmi = (
        values(numit.gaussian_pid(draw_covariance(dims, seed), dims, m)) for m in ("broja", "mmi")
    )
    assert (broja >= 0).all()
    assert dims[2] > 1 or broja == pytest.approx(mmi, abs=1e-12)


@pytest.mark.parametrize("measure", MEASURES)
def test_a_var_model_is_its_joint_gaussian(measure):
    model = random_model(3, order=2)
    expected = numit.gaussian_pid(joint_covariance(model, 1), (2, 6, 4), measure)
    np.testing.assert_allclose(
        values(numit.var_pid(model, 1, measure)), values(expected), atol=1e-9
    )


def test_digits_at_30_nats():
    """In independent channels of I nats each, X and Y know only their own futures."""
    informations = np.array([2, 3, 4, 2.5, 3.5, 1, 5, 3, 3.2, 2.8])
    model = numit.VarModel([np.diag(np.sqrt(-np.expm1(-2 * informations)))], np.eye(10))
    assert values(numit.var_pid(model, 5, "broja")) == pytest.approx([0, 15, 15, 0], abs=1e-9)

    # Each channel's two chains differ by a 2-by-2 block, whose determinant along the line is known.
    def distance(t):
        shares, explained = np.repeat([t, 1 - t], 5), -np.expm1(-2 * informations)
        return -np.log1p(-(shares**2) * explained).sum() / 2

    least = optimize.minimize_scalar(distance, bounds=(0, 1), options={"xatol": 1e-12}).fun
    assert numit.var_pid(model, 5, "ig").synergy == pytest.approx(least, abs=1e-8)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("tmi", [2e-4, 3, 29])
def test_the_table_agrees_with_direct_evaluation(measure, tmi):
    null = numit.VarNull(10, n_samples=1500, rng=0)
    atoms = numit.VarNull(10, n_samples=40, rng=1).sample(tmi, measure)
    atoms = type(atoms)(**vars(atoms) | {"tmi": np.full(40, tmi)})
    gap = null.normalise(atoms, exact=False).minus(null.normalise(atoms, exact=True))
    assert np.abs(values(gap)).max() <= 0.005


def test_the_other_nulls():
    atoms = numit.gaussian_pid(draw_covariance((2, 2, 2), 0), (2, 2, 2), "ig")
    draws = (null := numit.GaussianNull((2, 2, 2), 300, rng=0)).sample(atoms.tmi, "ig")
    assert null.normalise(atoms).synergy == pytest.approx((draws.synergy < atoms.synergy).mean())
    # BROJA gives the AND gate half a bit of synergy.
    assert numit.discrete_pid(And(), "broja").synergy == pytest.approx(np.log(2) / 2, abs=1e-3)
