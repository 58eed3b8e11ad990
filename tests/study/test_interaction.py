"""What of an effect needs no interaction between the channels."""

import numpy as np
import pytest
from scipy import signal, stats

import numit
from numit.stages.independent_channels import compute_independent_moments, decompose_moments
from numit.var.fit import fit_moments

pytestmark = pytest.mark.filterwarnings("ignore::numit.InputWarning")
CONFIG = {
    "measures": ["mmi"],
    "subsets": {"count": 30, "regions": 6},
    "null_model": {"samples": 300},
    "preprocessing": {"sampling_rate": 0.5, "axes": ["channel", "sample"]},
}
SYNERGY = "normalisation == 'numit' and atom == 'synergy'"


def simulate_chain(rng, memory=0.6, coupling=0, channels=8, samples=300):
    transition = memory * np.eye(channels) + coupling * np.eye(channels, k=-1)
    data = rng.standard_normal((samples + 50, channels))
    for step in range(1, len(data)):
        data[step] += transition @ data[step - 1]
    return data[50:].T


def shift_all(pieces, order, draws=1):
    channels = np.tile(np.arange(len(pieces[0])), (draws, 1))
    epochs = np.tile(np.arange(len(pieces)), (draws, 1))
    return compute_independent_moments(pieces, channels, epochs, order, np.random.default_rng(0))


@pytest.mark.parametrize("order", [1, 3])
def test_each_channel_keeps_exactly_the_lagged_products_of_its_pieces(order):
    """So no lag crosses a join, where these pieces jump by thousands."""
    rng = np.random.default_rng(0)
    pieces = [
        rng.normal(1000 * number, size=(3, length)) for number, length in enumerate((9, 40, 17))
    ]
    moments = shift_all(pieces, order)[-1][0]
    assert moments[0, 0] == 66 - 3 * order
    for channel in range(3):
        windows = np.vstack(
            [np.lib.stride_tricks.sliding_window_view(p[channel], order + 1) for p in pieces]
        )[:, ::-1]
        rows = 1 + channel + 3 * np.arange(order + 1)
        np.testing.assert_allclose(moments[np.ix_(rows, rows)], windows.T @ windows)


@pytest.mark.parametrize("method", ["lwr", "ols"])
def test_copies_of_one_slow_signal_get_the_tmi_of_independent_ones(method):
    rng, memory = np.random.default_rng(0), 0.99
    shared = signal.lfilter([1], [1, -memory], rng.standard_normal(100_000))
    epochs = np.split(np.tile(shared, (4, 1)), 500, axis=1)
    model = fit_moments(shift_all(epochs, 1), method)
    expected = -4 / 2 * np.log(1 - np.corrcoef(shared[1:], shared[:-1])[0, 1] ** 2)
    assert model.tmi[0] == pytest.approx(expected, rel=0.01)


def test_shifting_channels_that_were_independent_changes_nothing_in_short_pieces():
    rng, differences = np.random.default_rng(0), []
    for _ in range(150):
        pieces = stats.zscore(np.split(simulate_chain(rng, channels=6, samples=120), 6, 1), axis=2)
        shifted = decompose_moments(shift_all(list(pieces), 1, draws=4), "lwr", 3, "mmi")
        differences.append(numit.fit_var(pieces).tmi - shifted.tmi.mean())
    assert abs(np.mean(differences)) < 0.02  # Chance alone adds 0.16 nats to either.


def make_paired_study(**change):
    rng = np.random.default_rng(0)
    data = {}
    for subject in range(10):
        data[f"s{subject}", "a"] = simulate_chain(rng)
        data[f"s{subject}", "b"] = simulate_chain(rng, **change)
    return numit.Study.from_recordings(data, baseline="a", **CONFIG)


def test_a_changed_memory_appears_in_independent_channels_and_coupling_is_an_excess():
    memory = make_paired_study(memory=0.4).table("interaction").query(SYNERGY).iloc[0]
    assert memory["effect"] > 0.1
    assert abs(memory["excess"]) < 0.2 * memory["effect"]
    coupling = make_paired_study(coupling=0.3).table("interaction").query(SYNERGY).iloc[0]
    assert coupling["ci_high"] < 0


def test_the_excess_is_the_t_test_of_the_subjects_values():
    study = make_paired_study(coupling=0.1)
    table, tests = study.table("interaction"), study.table("t_tests")
    keys = ["group", "condition", "measure", "normalisation", "atom"]
    assert table[keys].equals(tests[keys])
    np.testing.assert_allclose(table["effect"], tests["mean_difference"])
    np.testing.assert_allclose(table["excess"], table["effect"] - table["effect_independent"])
    means = study.table("interaction_subject_means").query(SYNERGY)
    assert list(means["value"]) == list(study.table("subject_means").query(SYNERGY)["value"])
    excess = (means["value"] - means["value_independent"]).groupby(means["condition"]).agg(list)
    expected, row = stats.ttest_rel(excess["b"], excess["a"]), table.query(SYNERGY).iloc[0]
    assert row["p_value"] == pytest.approx(expected.pvalue)
    assert (row["ci_low"], row["ci_high"]) == pytest.approx(expected.confidence_interval())


def test_groups_get_welchs_test_and_the_measure_that_is_chosen():
    rng = np.random.default_rng(0)
    data = {
        (group, f"{group}{subject}", "rest"): simulate_chain(rng, coupling=coupling)
        for group, coupling in (("a", 0), ("b", 0.3))
        for subject in range(5)
    }
    config = CONFIG | {"measures": ["mmi", "dep"], "interaction": {"measures": ["dep"]}}
    study = numit.Study.from_recordings(data, reference_group="a", **config)
    (row,) = study.table("interaction").query(SYNERGY).itertuples()
    means = study.table("interaction_subject_means").query(SYNERGY)
    excess = (means["value"] - means["value_independent"]).groupby(means["group"]).agg(list)
    assert (row.measure, row.reference_group) == ("dep", "a")
    assert row.p_value == pytest.approx(stats.ttest_ind(*excess, equal_var=False).pvalue)


def test_the_measures_can_be_none_and_have_to_be_the_studys():
    assert "interaction" not in numit.Study({"interaction": {"measures": []}}).table_names
    with pytest.raises(numit.InputError, match="has 'ig', which `measures` lacks"):
        numit.Study({"interaction": {"measures": ["ig"]}})


def test_with_unequal_runs_the_independent_channels_get_the_same_pieces(tmp_path):
    """These channels do not interact, so shifting them must leave the TMI as it is."""
    rng, rows = np.random.default_rng(0), ["subject,condition,run,path"]
    for subject in range(10):
        for condition, lengths in (("a", [300]), ("b", [30, 20, 40, 25, 35])):
            for run, length in enumerate(lengths):
                name = f"{subject}{condition}{run}.npy"
                np.save(tmp_path / name, simulate_chain(rng, samples=length))
                rows.append(f"s{subject},{condition},{run},{name}")
    (tmp_path / "sheet.csv").write_text("\n".join(rows))
    study = numit.Study(CONFIG | {"recordings": str(tmp_path / "sheet.csv"), "baseline": "a"})
    tmis = study.table("interaction_subject_means").query("atom == 'tmi'")
    means = tmis.groupby("condition")[["value", "value_independent"]].mean()
    # Uncut, the long recording has 0.4 nats more than the runs.
    np.testing.assert_allclose(means["value_independent"], means["value"], atol=0.05)
    assert np.ptp(means["value_independent"]) < 0.1
