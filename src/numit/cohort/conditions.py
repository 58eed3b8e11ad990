"""Which conditions a study has, in which order, and which labels each one pools."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from numit.cohort.entries import ONLY_CONDITION, Entry
from numit.errors import InputError, about, listed, lookalikes, refuse, suggestion
from numit.recordings.cleaning.parts import JOINER
from numit.recordings.readers.hypnogram import read_hypnogram

# Each condition's labels, in the study's order.
Conditions = Mapping[str, Sequence[str]]


def _items(typed: Any) -> Iterator[tuple[str, list[str]]]:
    for item in [typed] if isinstance(typed, Mapping) else typed:
        if isinstance(item, Mapping):
            yield from ((name, labels or [name]) for name, labels in item.items())
        else:
            yield (item, [item]) if isinstance(item, str) else ("+".join(item), item)


def labels_by_condition(typed: Any) -> dict[str, list[str]]:
    """From the key `conditions`: names, lists of labels, or names with their labels."""
    items = list(_items(typed))
    for every in ([name for name, _ in items], [label for _, own in items for label in own]):
        if twice := [name for name in dict.fromkeys(every) if every.count(name) > 1]:
            raise InputError(f"`conditions` has {listed(twice)} twice. Keep one.")
    return dict(items)


def _read_from_the_file(entry: Entry, conditions: Conditions) -> Iterator[Entry]:
    """A recording without a condition holds them all, as its events or its hypnogram's stages."""
    if entry.part is not None:
        raise InputError(
            f"{entry.origin} has a `file_part` and no condition, so `conditions` cannot pick from "
            "it. Add a column `condition`, or take `conditions` out."
        )
    for label in (label for labels in conditions.values() for label in labels):
        yield replace(entry, condition=label, part=label)


def with_events(entries: Sequence[Entry], conditions: Conditions, notes: list[str]) -> list[Entry]:
    """An entry whose `part` is its condition is read from the events of that name."""
    roles = {(e.group, e.subject, e.path, e.condition) for e in entries if e.part is None}
    uses, found = Counter(role[:3] for role in roles), list[Entry]()
    for e in entries:
        if e.condition == ONLY_CONDITION and conditions:
            found += _read_from_the_file(e, conditions)
        elif e.condition == ONLY_CONDITION and e.hypnogram and e.part is None:
            raise InputError(f"{e.origin} has a hypnogram. Name its stages in `conditions`.")
        elif e.part is None and (e.hypnogram or uses[e.group, e.subject, e.path] > 1):
            labels = conditions.get(e.condition, [e.condition])
            found += [replace(e, condition=label, part=label) for label in labels]
        else:
            found.append(e)
    in_parts = [sum(bool(e.part) and not e.hypnogram for e in own) for own in (entries, found)]
    if in_parts[1] > in_parts[0]:
        notes.append(
            "Some files hold several conditions and have no `file_part`, so the events or "
            "annotations with each condition's name are read from them."
        )
    return found


def _scored(entries: Sequence[Entry], labels: Sequence[str]) -> list[Entry]:
    """Without the stages that a night does not have."""

    @cache
    def stages(path: Any) -> list[str]:
        with about(path):
            return list(dict.fromkeys(stage.name for stage in read_hypnogram(path, 1).stages))

    kept = [
        e
        for e in entries
        if not e.hypnogram or e.part != e.condition or e.part in stages(e.hypnogram)
    ]
    scored = [name for e in entries if e.hypnogram for name in stages(e.hypnogram)]
    known = list(dict.fromkeys([*(e.condition for e in kept), *scored]))
    refuse(lookalikes("condition", known))
    refuse(
        f"The condition {label!r} is in no recording or hypnogram: {suggestion(label, known)}"
        for label in labels
        if label not in known
    )
    return kept


def chosen(entries: Sequence[Entry], conditions: Conditions, notes: list[str]) -> list[Entry]:
    """The entries of the `conditions`, under their names and in their order. None means all."""
    named = {label: name for name, labels in conditions.items() for label in labels}
    # Files may be listed under a pooled condition's own name too.
    present = {entry.condition for entry in entries}
    needed = [label for label, name in named.items() if name == label or name not in present]
    kept = _scored(entries, needed if conditions else [e.condition for e in entries if e.hypnogram])
    if not conditions:
        return kept
    named = {name: name for name in conditions} | named
    pooled: dict[object, Entry] = {}
    for at, entry in enumerate(e for e in kept if e.condition in named):
        name, is_event = named[entry.condition], entry.part == entry.condition
        # The events of one file stay one recording. Anything else becomes a run of its own.
        key = (entry.group, entry.subject, entry.path, entry.run, name) if is_event else at
        if key in pooled and entry.part not in str(pooled[key].part).split(JOINER):
            pooled[key] = replace(pooled[key], part=f"{pooled[key].part}{JOINER}{entry.part}")
        else:
            run = f"{entry.condition} {entry.run}" if entry.condition != name else entry.run
            pooled[key if key not in pooled else at] = replace(entry, condition=name, run=run)
    for label, name in ((label, name) for label, name in named.items() if label != name):
        had = {(e.group, e.subject) for e in kept if e.condition in (label, name)}
        others = (e for e in pooled.values() if e.condition == name)
        if lacking := dict.fromkeys(e.subject for e in others if (e.group, e.subject) not in had):
            notes.append(f"There is no {label!r} to pool in {name!r} for {listed(lacking)}.")
    if unused := sorted({entry.condition for entry in kept} - set(named)):
        notes.append(f"`conditions` leaves out {listed(unused)}.")
    staying = {(e.group, e.subject) for e in pooled.values()}
    if lost := dict.fromkeys(e.subject for e in entries if (e.group, e.subject) not in staying):
        notes.append(f"{listed(lost)} have none of the `conditions`, and are left out.")
    return sorted(pooled.values(), key=lambda e: list(conditions).index(e.condition))
