"""The few sentences at the top of a study's page."""

from types import SimpleNamespace

import numpy as np
import pytest
from headlines import assert_claims_hold

from numit.controls.known import CONTROLS
from numit.page.answer import write_answer
from numit.page.comparisons import Comparison
from numit.page.references import look_up_references
from numit.pid.gaussian import MEASURES
from numit.tables.readings import REVERSED

SURVIVES = {"reading": "survives", "p_value": 0.01}
NOT_SEPARABLE = {"reading": "not separable", "p_value": 0.01, "failed_controls": "spectrum"}


def compared(title="b against a", **changes):
    """Each change is of an atom, or of one as `synergy_dep`."""
    quiet = {"reading": "no clear effect", "effect": 0.1, "p_value": 0.5, "note": ""}
    quiet |= {"saturated": False, "smallest_detectable": 0.2, "failed_controls": ""}
    quiet |= {"correlation_p_value": 0.5, "absolute_correlation_p_value": 0.5}
    effects = [
        SimpleNamespace(
            atom=atom,
            measure=measure,
            **quiet | changes.get(atom, {}) | changes.get(f"{atom}_{measure}", {}),
        )
        for atom in ("synergy", "redundancy", "unique")
        for measure in ("mmi", "dep", "ccs")
    ]
    return Comparison(title, effects, None)


def write_sentences(*comparisons, words=120):
    return [str(sentence) for sentence in write_answer(comparisons, words)]


def test_measures_that_agree_are_one_sentence():
    assert write_sentences(
        compared(synergy=SURVIVES, redundancy=NOT_SEPARABLE | {"effect": -0.05})
    ) == [
        "b against a: higher synergy (MMI +0.100, p = 0.010) survives every control.",
        "Lower redundancy (MMI \N{MINUS SIGN}0.050, p = 0.010) is not separable from a change in "
        "spectrum.",
        "No clear effect on unique information, though one below 0.200 (MMI unique information) "
        "could be missed.",
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"synergy_dep": SURVIVES}, "higher synergy (DEP only; +0.100"),
        (
            {"synergy": SURVIVES, "synergy_ccs": {"effect": -1}},
            "and lower synergy (CCS; \N{MINUS SIGN}1.0",
        ),
        ({"synergy": SURVIVES, "synergy_dep": {"saturated": True}}, "synergy (MMI and CCS; MMI"),
        ({"synergy": SURVIVES | {"note": REVERSED}}, "lower synergy (once controlled) survives"),
        ({"synergy": SURVIVES | {"correlation_p_value": 0.01}}, "a shared signal could be"),
        ({"synergy": SURVIVES | {"note": "not controlled for noise"}}, "control that was run"),
    ],
)
def test_what_qualifies_an_effect_is_named(changes, words):
    assert words in write_sentences(compared(**changes))[0]


def test_each_atom_has_only_the_controls_that_it_failed():
    several = NOT_SEPARABLE | {"effect": -0.05, "failed_controls": "dynamics, spectrum"}
    assert write_sentences(compared(synergy=NOT_SEPARABLE, redundancy=several))[0] == (
        "b against a: higher synergy (MMI +0.100, p = 0.010) is not separable from a change in "
        "spectrum, nor is lower redundancy (MMI \N{MINUS SIGN}0.050, p = 0.010) from one in "
        "dynamics or spectrum."
    )


def draw_finding(rng):
    finding = {"effect": rng.normal(0, 0.1), "saturated": rng.random() < 0.1}
    failed = [name for name in CONTROLS if rng.random() < 0.4] or ["noise"]
    readings = [
        {},
        SURVIVES,
        SURVIVES | {"note": REVERSED},
        NOT_SEPARABLE | {"failed_controls": ", ".join(failed)},
    ]
    return finding | readings[rng.choice(4, p=[0.35, 0.15, 0.05, 0.45])]


def test_every_sentence_is_true_of_each_atom_that_it_names():
    rng, claims = np.random.default_rng(0), 0
    names = [f"{row.atom}_{row.measure}" for row in compared().effects]
    for _ in range(300):
        comparison = compared(**{name: draw_finding(rng) for name in names})
        text = " ".join(write_sentences(comparison, words=rng.choice([40, 150])))
        claims += assert_claims_hold(text, comparison.effects)
    assert claims > 1000


def test_what_had_no_test_is_not_told_as_no_effect():
    untested = {"p_value": np.nan}
    (sentence,) = write_sentences(compared(synergy=untested))
    assert "no clear effect on redundancy and unique information" in sentence
    (sentence,) = write_sentences(compared(synergy=untested, redundancy=untested, unique=untested))
    assert sentence == "b against a: no test could be made, so nothing can be read."


def test_a_saturated_atom_is_no_headline():
    (sentence,) = write_sentences(compared(synergy=SURVIVES | {"saturated": True}))
    assert sentence.startswith("b against a: no clear effect on redundancy and unique information")


@pytest.mark.parametrize("count", [2, 3, 4, 9])
@pytest.mark.parametrize("words", [120, 40, 20])
def test_any_study_fits_and_what_survives_is_never_left_out(count, words):
    others = [compared(f"group {at}", synergy=NOT_SEPARABLE) for at in range(count - 1)]
    sentences = write_sentences(*others, compared("the last", redundancy=SURVIVES), words=words)
    assert len(sentences) <= 3
    assert len(" ".join(sentences).split()) <= words
    assert "survives" in " ".join(sentences)


@pytest.mark.parametrize("name", MEASURES)
def test_each_measure_has_the_bibtex_of_its_reference(name):
    reference, entry = MEASURES[name].reference, look_up_references([name])
    year, volume = reference.split("(")[1][:4], reference.split()[-1].split(":")[0]
    assert f"author = {{{reference.split()[0]}," in entry
    assert f"year = {{{year}}}" in entry
    assert f"volume = {{{volume}}}" in entry
