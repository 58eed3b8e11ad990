"""An é is one letter or two, and a list of recordings and its config may each have either.

A name keeps the form in which it is first listed, as its folder and random stream depend on that.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from numit.cohort.entries import Entry
from numit.files.text import composed

_KINDS = ("group", "subject", "condition")
# Without pairs, conditions may be taken as groups, so these can name either.
_NAMING_GROUPS = ("groups", "reference_group", "replication")


def spelled_alike(
    entries: Sequence[Entry], settings: Mapping[str, Any]
) -> tuple[list[Entry], dict[str, Any]]:
    """Both, with one form for each name."""
    forms = {
        kind: {composed(name): name for e in reversed(entries) for name in [getattr(e, kind)]}
        for kind in _KINDS
    }

    def form(name: Any, *kinds: str) -> Any:
        if isinstance(name, list):
            return [form(own, *kinds) for own in name]
        found = (forms[kind].get(composed(name or "")) for kind in kinds)
        return next(filter(None, found), name)

    names = {key: form(settings[key], "group", "condition") for key in _NAMING_GROUPS}
    names |= {key: form(settings[key], "subject") for key in ("subjects", "exclude_subjects")}
    names["baseline"] = form(settings["baseline"], "condition", "group")
    figures = settings["figures"]
    labels = {
        form(name, kind): label
        for kind in ("group", "condition")
        for name, label in figures["labels"].items()
    }
    example = {kind: form(name, kind) for kind, name in figures["example"].items()}
    return (
        [replace(e, **{kind: form(getattr(e, kind), kind) for kind in _KINDS}) for e in entries],
        {**settings, **names, "figures": figures | {"labels": labels, "example": example}},
    )
