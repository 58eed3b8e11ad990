"""A variant is the study with other settings, and the answer only describes the variants."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from helpers import signals
from scipy import stats

import numit
from numit.page.sensitivity import describe_sensitivity
from numit.privacy.settings import hide_paths
from numit.settings.resolve import resolve_settings
from numit.settings.text import merge_settings
from numit.titles import Titles

pytestmark = pytest.mark.filterwarnings("ignore::numit.InputWarning")
CONFIG = {
    "baseline": "a",
    "measures": ["mmi"],
    "subsets": {"count": 8, "regions": 4, "epochs": 3},
    "null_model": {"samples": 100},
    "matching": {"bootstrap": 100},
    "permutations": 100,
    "preprocessing": {"sampling_rate": 200},
    "vary": {},
}
PAIRS = {
    (f"s{number}", state): signals(seed, 4, 6, 200, memory=0.85 - 0.1 * (state == "b"))
    for seed, (number, state) in enumerate(product(range(4), "ab"))
}
# One scan is shorter, and all others are cut to it.
GROUPS = {
    (group, f"{group}{number}", "rest"): signals(seed, 3, 6, 200 - 40 * (seed == 0))
    for seed, (group, number) in enumerate(product("xy", range(5)))
}
AGES = pd.DataFrame({"subject": [key[1] for key in GROUPS], "age": np.arange(10) ** 2 % 7})


def make_study(recordings=PAIRS, **changes):
    return numit.Study.from_recordings(
        recordings, progress=False, **merge_settings(CONFIG, changes)
    )


def find_synergy(table):
    return table.query("normalisation == 'numit' and atom == 'synergy'").iloc[0]


@cache
def compute_main_effect():
    return find_synergy(make_study().table("t_tests"))["mean_difference"]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("preprocessing.target_rate", 100),
        ("subsets.regions", 6),
        ("subsets.split", 1),
        ("var.order", 2),
        ("var.method", "ols"),
        ("null_model.samples", 150),
        ("null_model.coefficients", "baseline"),
        ("seed", 3),
        ("exclude_subjects", ["s1"]),
    ],
)
def test_a_variant_is_a_separate_study_with_that_setting(key, value):
    section, _, name = key.rpartition(".")
    separate = make_study(**{section: {name: value}} if section else {name: value})
    expected = find_synergy(separate.table("t_tests")).rename({"mean_difference": "effect"})
    main, variant = (
        row for _, row in make_study(vary={key: [value]}).table("sensitivity").iterrows()
    )
    columns = ["n", "effect", "ci_low", "ci_high", "p_value", "cohens_d"]
    assert list(variant[columns]) == pytest.approx(list(expected[columns]), abs=1e-9)
    assert (main["is_main"], variant["is_main"]) == (True, False)
    assert main["effect"] == pytest.approx(compute_main_effect())


def test_groups_are_cut_and_adjusted_as_in_a_separate_study_also_with_a_subject_taken_back():
    config = {"reference_group": "x", "covariates": ["age"], "participants": AGES}
    study = make_study(
        GROUPS, exclude_subjects=["y1"], vary={"exclude_subjects": [[], ["x0"]]}, **config
    )
    table = study.table("sensitivity")
    assert list(table["exclude_subjects"]) == ["y1", "", "x0"]
    for excluded, effect in zip((["y1"], [], ["x0"]), table["effect"], strict=True):
        separate = make_study(GROUPS, exclude_subjects=excluded, **config)
        assert effect == pytest.approx(find_synergy(separate.table("group_tests"))["difference"])


def test_the_standardised_effect_of_equal_groups_is_cohens():
    study = make_study(GROUPS, reference_group="x", vary={"seed": [1]})
    means = study.table("subject_means").query("normalisation == 'numit' and atom == 'synergy'")
    x, y = (rows["value"] for _, rows in means.groupby("group"))
    main = study.table("sensitivity").iloc[0]
    assert main["cohens_d"] == pytest.approx(
        (y.mean() - x.mean()) / np.sqrt((x.var() + y.var()) / 2)
    )
    assert main["p_value"] == pytest.approx(stats.ttest_ind(y, x, equal_var=False).pvalue)
    assert main["baseline"] == pytest.approx(x.mean())


def test_a_variant_that_cannot_be_made_is_a_row_with_a_note():
    study = make_study(vary={"subsets.regions": [4, 7], "preprocessing.highpass": [None, 90]})
    table = study.table("sensitivity")
    assert list(table["effect"].notna()) == list(table["is_main"]) == [True, False, False, False]
    assert "narrow band" in table["note"][1]
    assert "7 regions" in table["note"][2]
    assert len(study.figure("sensitivity_effects").axes) == 2


def test_a_real_study_gets_its_neighbours_and_the_simulated_cohort_none():
    noise = np.random.default_rng(0).normal(size=(4, 6, 200))
    study = make_study(PAIRS | {("s3", "b"): noise}, vary="auto", accept=["near_chance"])
    assert set(study.table("sensitivity")["variant"]) == {
        *("the main analysis", "VAR order 2", "2 regions in a subset"),
        *("a rate of 100 Hz", "s3 left out"),
    }
    assert set(study.table("suggested_orders")["bic"]) == {1}
    assert study.answer()[-1].startswith("Other settings: ")
    assert "sensitivity" not in numit.Study({}).table_names


def write_sentence(*variants, main_p=0.01):
    rows = [("main", 0.1, main_p, False), *variants]
    table = pd.DataFrame(rows, columns=["variant", "effect", "p_holm", "saturated"])
    labels = {"group": "all", "condition": "b", "reference_group": ""}
    table = table.assign(**labels, p_value=table["p_holm"], is_main=table["variant"] == "main")
    return describe_sensitivity(table, Titles("a", {}))


def test_the_sentence_counts_what_can_count_and_names_what_fails():
    sentence = write_sentence(
        ("seed 1", 0.2, 0.01, False),
        ("seed 2", -0.2, 0.001, False),
        ("seed 3", 0.2, 0.2, False),
        ("seed 4", 0.2, 0.01, True),
        ("seed 5", np.nan, np.nan, False),
    )
    assert sentence == (
        "The effect keeps its sign and significance in 1 of 3 variants (1 more saturated with seed "
        "4, 1 more not made), and not with seed 2 or seed 3."
    )


def test_a_better_p_in_a_variant_announces_no_effect():
    sentence = write_sentence(("seed 1", 0.2, 0.01, False), ("seed 2", 0.1, 0.5, False), main_p=0.2)
    assert sentence == "1 of 2 variants show no clear effect either; one appears with seed 1."


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"measures": [["mmi"]]}, "'measures', which cannot vary"),
        ({"var.ordre": [1]}, "did you mean 'var.order'"),
        ({"var.order": [0]}, "has 0 for var.order"),
        ({"var.order": []}, "no values for var.order"),
        (
            {"seed": list(range(11)), "var": {"order": list(range(1, 11))}},
            "110 variants.*limit is 100",
        ),
        ("all", "cannot be 'all'"),
    ],
)
def test_a_faulty_grid_is_refused_at_once(vary, message):
    with pytest.raises(numit.InputError, match=message):
        resolve_settings({"vary": vary})


def test_a_misspelt_subject_is_refused_and_no_atlas_is_named_by_its_path():
    with pytest.raises(numit.InputError, match="`vary` excludes 's9'"):
        make_study(vary={"exclude_subjects": [["s9"]]}).table("sensitivity")
    settings = resolve_settings({"vary": {"preprocessing.atlas_image": ["jdoe/a.nii"]}})
    assert "jdoe" not in str(hide_paths(settings))
