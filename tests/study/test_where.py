"""Effects by region and by network, and the workspace."""

import numpy as np
import pandas as pd
import pytest
from contrasts import between, within
from scipy import stats

import numit
from numit.tables.pairs.families import FamilyKey, Layout
from numit.tables.pairs.workspace import compute_participation, tabulate_workspace
from numit.tables.region_effects import compute_region_weights, tabulate_region_effects

NAMES = list("abcdefgh")
REGIONS = pd.DataFrame({"channel": NAMES, "region": NAMES, "network": "", "caution": ""})


def drawn(rng, count=60):
    return rng.random((count, 8)).argsort(axis=1)[:, :3]


def subject(group, name, by_condition, rng, count=60):
    """Each subset's synergy is the sum of its regions' values. The channels are in any order."""
    order, subsets = rng.permutation(8), drawn(rng, count)
    labels = {"group": group, "subject": name, "measure": "mmi", "normalisation": "numit"}
    table = pd.concat(
        pd.DataFrame(
            labels | {"condition": condition, "synergy": by_region[order][subsets].sum(axis=1)}
        )
        for condition, by_region in by_condition.items()
    )
    return table, ([NAMES[at] for at in order], subsets)


def test_the_weights_are_least_squares_of_least_norm():
    rng = np.random.default_rng(0)
    subsets, values = drawn(rng), rng.normal(size=60)
    members = np.eye(8)[subsets].sum(axis=1)
    expected = np.linalg.lstsq(members - members.mean(axis=0), values - values.mean(), 1e-10)[0]
    np.testing.assert_allclose(compute_region_weights(subsets, 8) @ values, expected, atol=1e-12)


def test_additive_effects_come_back_in_every_design():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(2, 6, 2, 8))
    people = {group: [f"{group}{n}" for n in range(6)] for group in "xy"}
    subjects = [
        subject(group, name, dict(zip("ab", subject_values, strict=True)), rng)
        for group, group_values in zip("xy", values, strict=True)
        for name, subject_values in zip(people[group], group_values, strict=True)
    ]
    contrasts = [*within("x", people["x"]), *within("y", people["y"])]
    contrasts.append(between("y", people["y"], "x", people["x"], "b"))
    tables = tabulate_region_effects(*zip(*subjects, strict=True), REGIONS, contrasts, "a", 100, 0)
    changes = values[:, :, 1] - values[:, :, 0]
    changes -= changes.mean(axis=-1, keepdims=True)
    np.testing.assert_allclose(tables["first"]["effect"], changes.mean(axis=1).ravel())
    np.testing.assert_allclose(
        tables["first"]["p_value"], stats.ttest_1samp(changes, 0, 1).pvalue.ravel()
    )
    np.testing.assert_allclose(
        tables["between"]["p_value"], stats.ttest_ind(*changes, equal_var=False).pvalue
    )


def test_too_few_subsets_are_refused_with_the_number_needed():
    rng = np.random.default_rng(0)
    subjects = [subject("x", "1", {"a": np.ones(8), "b": np.ones(8)}, rng, count=20)]
    with pytest.warns(numit.InputWarning, match="Set `subsets.count` to 24 or more"):
        tables = tabulate_region_effects(*zip(*subjects, strict=True), REGIONS, [], "a", 100, 0)
    assert tables["first"]["effect"].isna().all()


def test_a_block_is_the_mean_over_pairs_of_different_regions():
    matrix = np.add.outer(*[2.0 ** np.arange(4)] * 2)
    layout = Layout("abcd", ["v", "d", "v", "lone"], np.ones((4, 4), bool))
    labels = layout.label_family(FamilyKey("block", ("rtr",)))
    blocks = labels[["network_x", "network_y"]].itertuples(index=False)
    assert dict(zip(blocks, layout.average_blocks(matrix), strict=True)) == {
        ("v", "v"): 5,
        ("v", "d"): (3 + 6) / 2,
        ("v", "lone"): (9 + 12) / 2,
        ("d", "lone"): 10,
    }


def test_gateways_spread_their_synergy_and_broadcasters_their_redundancy():
    def matrix(*upper):
        half = np.zeros((4, 4))
        half[np.triu_indices(4, 1)] = upper
        return half + half.T + 9 * np.eye(4)

    sts, rtr = matrix(4, 4, 0, 0, 1, 1), matrix(1, 0, 0, 0, 1, 5)
    np.testing.assert_allclose(
        compute_participation(sts, np.array([0, 0, 1, 1])), [0.5, 0.32, 0.32, 0.5]
    )
    regions = pd.DataFrame({"region": list("abcd"), "network": list("xxyy")})
    found = tabulate_workspace({("all", "rest"): np.array([sts, rtr])}, regions)
    assert list(found["role"]) == ["gateway", "broadcaster", "outside", "outside"]
