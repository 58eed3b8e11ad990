"""A config's names, spelled as in the list of recordings.

An é is one letter or two, and in BIDS sub-04, 04 and 4 are one subject. A name keeps the form in
which it is first listed, as its folder and random stream depend on that.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from numit.cohort.conditions import parse_conditions
from numit.cohort.entries import Entry
from numit.files.text import compose_accents

_KINDS = ("group", "subject", "condition")
# Without pairs, conditions may be taken as groups, so these can name either.
_KEYS_NAMING_GROUPS = ("groups", "reference_group", "replication")


def _strip_leading_zeros(label: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", label)


def match_bids_label(typed: str, labels: Iterable[str]) -> str:
    """Find the one label that is meant, with or without its entity and its leading zeros.

    If none or several fit, the text is returned as it was typed.
    """
    labels = set(labels)
    if typed in labels:
        return typed
    without_entity = re.sub(r"^[a-z]+-", "", typed)
    if without_entity in labels:
        return without_entity
    number = _strip_leading_zeros(without_entity)
    matches = [label for label in labels if _strip_leading_zeros(label) == number]
    return matches[0] if len(matches) == 1 else typed


class _Speller:
    """Spells the name of a group, a subject or a condition as the entries first do."""

    def __init__(self, entries: Sequence[Entry], is_bids: bool) -> None:
        self._is_bids = is_bids
        self._spellings: dict[str, dict[str, str]] = {kind: {} for kind in _KINDS}
        for entry in entries:
            for kind in _KINDS:
                name = getattr(entry, kind)
                self._spellings[kind].setdefault(compose_accents(name), name)

    def spell(self, name: Any, *kinds: str) -> Any:
        """Spell a name, or each of a list, as the first of these kinds that has it.

        A name that none has, or None, stays as it is.
        """
        if isinstance(name, list):
            return [self.spell(item, *kinds) for item in name]
        typed = compose_accents(name or "")
        for kind in kinds:
            spellings = self._spellings[kind]
            key = match_bids_label(typed, spellings) if self._is_bids else typed
            if spellings.get(key):
                return spellings[key]
        return name


def _respell_entry(entry: Entry, speller: _Speller) -> Entry:
    return replace(
        entry,
        group=speller.spell(entry.group, "group"),
        subject=speller.spell(entry.subject, "subject"),
        condition=speller.spell(entry.condition, "condition"),
    )


def _respell_figures(figures: Mapping[str, Any], speller: _Speller) -> dict[str, Any]:
    """Respell the names in the section `figures`."""
    labels = {}
    # One label serves both a group and a condition of its name, however each is spelled.
    for kinds in (("group", "condition"), ("condition", "group")):
        for name, label in figures["labels"].items():
            labels[speller.spell(name, *kinds)] = label
    example = {kind: speller.spell(name, kind) for kind, name in figures["example"].items()}
    return {**figures, "labels": labels, "example": example}


def _respell_settings(settings: Mapping[str, Any], speller: _Speller) -> dict[str, Any]:
    respelled = dict(settings)
    for key in _KEYS_NAMING_GROUPS:
        respelled[key] = speller.spell(settings[key], "group", "condition")
    for key in ("subjects", "exclude_subjects"):
        respelled[key] = speller.spell(settings[key], "subject")
    respelled["baseline"] = speller.spell(settings["baseline"], "condition", "group")
    respelled["conditions"] = {
        speller.spell(name, "condition"): speller.spell(labels, "condition")
        for name, labels in parse_conditions(settings["conditions"]).items()
    }
    respelled["doses"] = {
        speller.spell(name, "condition"): dose for name, dose in settings["doses"].items()
    }
    respelled["figures"] = _respell_figures(settings["figures"], speller)
    return respelled


def unify_spelling(
    entries: Sequence[Entry], settings: Mapping[str, Any], is_bids: bool
) -> tuple[list[Entry], dict[str, Any]]:
    """Return the entries and the settings, with one spelling for each name.

    In these settings, `conditions` maps each condition to its labels.
    """
    speller = _Speller(entries, is_bids)
    respelled = [_respell_entry(entry, speller) for entry in entries]
    return respelled, _respell_settings(settings, speller)
