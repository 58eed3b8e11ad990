import numpy as np
import pytest
from helpers import joint_covariance, random_model, signals
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.api import VAR

import numit
from numit.var import subset_moments as gathering
from numit.var.fit import fit_moments


@pytest.mark.parametrize("order", [1, 2])
def test_ols_is_that_of_statsmodels(order):
    data = signals(epochs=1, channels=4)[0]
    scored = (data.T - data.mean(axis=1)) / data.std(axis=1, ddof=1)
    expected, model = VAR(scored).fit(order, trend="n"), numit.fit_var([data], order, "ols")
    np.testing.assert_allclose(model.coefficients, expected.coefs, atol=1e-10)
    residuals = expected.resid
    np.testing.assert_allclose(
        model.noise_covariance, residuals.T @ residuals / (len(residuals) - 1)
    )


@given(st.integers(0, 1000), st.integers(1, 4), st.sampled_from(["lwr", "ols"]))
def test_gathered_sums_fit_like_the_subset_itself(seed, order, method):
    rng = np.random.default_rng(seed)
    epochs = [epoch[:, : rng.integers(30, 60)] + 5 for epoch in signals(seed, 6, 7, 60)]
    channels = np.array([rng.permutation(7)[:3] for _ in range(4)])
    chosen = np.array([rng.permutation(6)[:4] for _ in range(4)])
    batch = fit_moments(gathering.compute_subset_moments(epochs, channels, chosen, order), method)
    alone = numit.fit_var([epochs[number][channels[2]] for number in chosen[2]], order, method)
    np.testing.assert_allclose(batch.coefficients[2], alone.coefficients, atol=1e-9)
    np.testing.assert_allclose(batch.noise_covariance[2], alone.noise_covariance, atol=1e-9)


def test_a_long_recording_is_summed_in_blocks(monkeypatch):
    arguments = list(signals()), np.array([[0, 5, 3]]), np.array([[0, 2, 5]]), 2
    whole = gathering.compute_subset_moments(*arguments)
    monkeypatch.setattr(gathering, "_MOST_PRODUCTS", 1)
    np.testing.assert_allclose(gathering.compute_subset_moments(*arguments)[2], whole[2])


def test_no_lag_spans_two_epochs():
    data = signals()
    np.testing.assert_allclose(
        numit.fit_var(data[::-1], 2).coefficients, numit.fit_var(data, 2).coefficients
    )


def test_leading_axes_are_a_batch():
    batch = np.stack([signals(seed, channels=3) for seed in range(3)])
    np.testing.assert_allclose(
        numit.fit_var(batch).coefficients[1], numit.fit_var(batch[1]).coefficients
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (signals()[0], r"pass `\[data\]`"),
        (signals(epochs=1, samples=20), "too few samples"),
        (signals()[:, [0, 1, 1]], "not positive definite"),
        (signals() * (np.arange(12) > 0)[:, None], "constant variables"),
        (signals() * np.nan, "NaN"),
    ],
)
def test_unfit_data_are_refused(data, message):
    with pytest.raises(numit.InputError, match=message):
        numit.fit_var(data)


@given(st.integers(0, 1000), st.integers(1, 3), st.floats(1e-4, 9))
def test_matching_reaches_the_tmi_by_rescaling_alone(seed, order, tmi):
    model = random_model(seed, order=order)
    matched = numit.match_tmi(model, tmi)
    determinants = np.linalg.det([joint_covariance(matched, 2)[-4:, -4:], model.noise_covariance])
    assert np.log(determinants[0] / determinants[1]) / 2 == pytest.approx(tmi, abs=1e-6)
    scale = matched.spectral_radius / model.spectral_radius
    powers = scale ** np.arange(1, order + 1)[:, None, None]
    np.testing.assert_allclose(matched.coefficients, model.coefficients * powers, rtol=1e-7)
    np.testing.assert_array_equal(matched.noise_covariance, model.noise_covariance)


def test_matching_broadcasts():
    models = [random_model(seed) for seed in range(3)]
    batch = numit.VarModel([m.coefficients for m in models], [m.noise_covariance for m in models])
    wanted = np.array([[0.0], [0.5]])
    np.testing.assert_allclose(numit.match_tmi(batch, wanted).tmi, np.tile(wanted, 3), atol=1e-8)
    np.testing.assert_array_equal(
        numit.match_tmi(batch, batch.tmi).coefficients, batch.coefficients
    )


@pytest.mark.parametrize(
    ("tmi", "message"), [(-1, "negative"), (60, "instability"), (np.nan, "NaN")]
)
def test_an_unreachable_tmi_is_refused(tmi, message):
    with pytest.raises(numit.InputError, match=message):
        numit.match_tmi(random_model(0), tmi)


@pytest.mark.parametrize("seed", range(6))
def test_the_order_is_that_of_statsmodels(seed):
    series = signals(seed, 1, 3, 150 + 60 * seed, 0.5)[0] + 100
    series[:, 3:] += 0.1 * (seed + 1) * series[::-1, :-3]
    expected = VAR(series.T).select_order(6)
    for criterion in ("aic", "bic", "hqic"):
        assert (
            numit.select_order([series], 6, criterion) == np.argmin(expected.ics[criterion][1:]) + 1
        )
