"""A config's names, spelled as in the list of recordings.

An é is one letter or two, and in BIDS sub-04, 04 and 4 are one subject. A name keeps the form in
which it is first listed, as its folder and random stream depend on that.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from numit.cohort.conditions import labels_by_condition
from numit.cohort.entries import Entry
from numit.files.text import composed

_KINDS = ("group", "subject", "condition")
# Without pairs, conditions may be taken as groups, so these can name either.
_NAMING_GROUPS = ("groups", "reference_group", "replication")


def bids_label(typed: str, known: Iterable[str]) -> str:
    """The one known label that is meant, with or without its entity and its leading zeros."""

    def bare(label: str) -> str:
        return re.sub(r"^0+(?=\d+$)", "", label)

    known, label = set(known), re.sub(r"^[a-z]+-", "", typed)
    meant = known & {typed} or known & {label} or {own for own in known if bare(own) == bare(label)}
    return meant.pop() if len(meant) == 1 else typed


def spelled_alike(
    entries: Sequence[Entry], settings: Mapping[str, Any], is_bids: bool
) -> tuple[list[Entry], dict[str, Any]]:
    """Both, with one form for each name, and with `conditions` as each one's labels."""
    forms = {
        kind: {composed(name): name for e in reversed(entries) for name in [getattr(e, kind)]}
        for kind in _KINDS
    }

    def form(name: Any, *kinds: str) -> Any:
        if isinstance(name, list):
            return [form(own, *kinds) for own in name]
        typed = composed(name or "")
        found = (forms[k].get(bids_label(typed, forms[k]) if is_bids else typed) for k in kinds)
        return next(filter(None, found), name)

    names = {key: form(settings[key], "group", "condition") for key in _NAMING_GROUPS}
    names |= {key: form(settings[key], "subject") for key in ("subjects", "exclude_subjects")}
    names["baseline"] = form(settings["baseline"], "condition", "group")
    names["conditions"] = {
        form(name, "condition"): form(labels, "condition")
        for name, labels in labels_by_condition(settings["conditions"]).items()
    }
    names["doses"] = {form(name, "condition"): dose for name, dose in settings["doses"].items()}
    figures = settings["figures"]
    labels = {
        form(name, *kinds): label
        for kinds in (("group", "condition"), ("condition", "group"))
        for name, label in figures["labels"].items()
    }
    example = {kind: form(name, kind) for kind, name in figures["example"].items()}
    return (
        [replace(e, **{kind: form(getattr(e, kind), kind) for kind in _KINDS}) for e in entries],
        {**settings, **names, "figures": figures | {"labels": labels, "example": example}},
    )
