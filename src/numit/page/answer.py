"""A study's answer in at most three sentences, for the top of its page and for the terminal."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from numit.controls.known import CONTROLS
from numit.controls.readings import LEVEL, NO_CLEAR_EFFECT, NOT_SEPARABLE, SURVIVES
from numit.labels import joined, number, p_text
from numit.page.comparisons import ATOM_WORDS, Comparison
from numit.tables.readings import NOT_CONTROLLED, REVERSED

_MOST_SENTENCES = 3
_BY_STRENGTH = (SURVIVES, NOT_SEPARABLE, NO_CLEAR_EFFECT, "")
_FIGURES = (9, 1, 0)  # How many of a clause's phrases give their effect, as the words allow.


class Sentence(NamedTuple):
    """`about` is a comparison's title, or empty."""

    about: str
    text: str

    def __str__(self) -> str:
        return f"{self.about}: {self.text}" if self.about else self.text


def _usable(comparison: Comparison, reading: str) -> list[Any]:
    """Return the rows with this reading. One that had no test does not count as no effect."""
    rows = [row for row in comparison.effects if row.reading == reading and not row.saturated]
    return [row for row in rows if reading != NO_CLEAR_EFFECT or pd.notna(row.p_value)]


def _group_agreeing(rows: Sequence[Any]) -> list[list[Any]]:
    """Group the rows of the measures that find one atom to move in one direction."""
    groups: dict[tuple[str, bool], list[Any]] = {}
    for row in rows:
        groups.setdefault((row.atom, _is_higher(row)), []).append(row)
    return list(groups.values())


def _is_higher(row: Any) -> bool:
    """Tell the direction of an effect, which for one that survives is that under the controls."""
    return (row.effect > 0) != (REVERSED in row.note)


def _describe_change(comparison: Comparison, rows: Sequence[Any], with_size: bool) -> str:
    """Word the change that these measures agree on, and name them unless they are all."""
    first, remarks = rows[0], []
    others = [row for row in comparison.effects if row.atom == first.atom and row not in rows]
    if others:
        measures = joined([row.measure.upper() for row in rows])
        other_readings = {row.reading for row in others if not row.saturated}
        remarks.append(f"{measures} only" if other_readings == {NO_CLEAR_EFFECT} else measures)
    if any(REVERSED in row.note for row in rows) or not first.p_value < LEVEL:
        remarks.append("once controlled")
    elif with_size:
        size = f"{number(first.effect, sign=True)}, {p_text(first.p_value)}"
        remarks.append(f"{first.measure.upper()} {size}" if len(rows) > 1 else size)
    change = f"{'higher' if _is_higher(first) else 'lower'} {ATOM_WORDS[first.atom]}"
    return f"{change} ({'; '.join(remarks)})" if remarks else change


def _find_failed_by_all(rows: Sequence[Any]) -> tuple[str, ...]:
    """Return the controls that every one of these effects failed."""
    failed = [row.failed_controls.split(", ") for row in rows]
    return tuple(name for name in CONTROLS if all(name in names for names in failed))


def _split_by_cause(rows: Sequence[Any]) -> list[list[Any]]:
    """Keep agreeing measures together only if there is a control that they all failed."""
    if _find_failed_by_all(rows):
        return [list(rows)]
    groups: dict[str, list[Any]] = {}
    for row in rows:
        groups.setdefault(row.failed_controls, []).append(row)
    return list(groups.values())


def _surviving(comparison: Comparison, figures: int) -> str:
    groups = _group_agreeing(_usable(comparison, SURVIVES))
    if not groups:
        return ""
    changes = [_describe_change(comparison, rows, at < figures) for at, rows in enumerate(groups)]
    first = _usable(comparison, SURVIVES)[0]
    text = f"{joined(changes)} survive{'s' * (len(changes) == 1)} every control"
    text += " that was run" * (NOT_CONTROLLED in first.note)
    is_shared = first.correlation_p_value < LEVEL or first.absolute_correlation_p_value < LEVEL
    return text + ", though a shared signal could be the cause" * bool(is_shared)


def _not_separable(comparison: Comparison, figures: int) -> str:
    """Word the effects that failed a control, each with only the controls that it failed."""
    agreeing = _group_agreeing(_usable(comparison, NOT_SEPARABLE))
    groups = [part for rows in agreeing for part in _split_by_cause(rows)]
    by_cause: dict[tuple[str, ...], list[str]] = {}
    for at, rows in enumerate(groups):
        change = _describe_change(comparison, rows, at < figures)
        by_cause.setdefault(_find_failed_by_all(rows), []).append(change)
    clauses: list[str] = []
    for failed, changes in by_cause.items():
        verb = "is" if len(changes) == 1 else "are"
        causes = joined([name.replace("_", " ") for name in failed], last="or")
        if clauses:
            clauses.append(f"nor {verb} {joined(changes)} from one in {causes}")
        else:
            clauses.append(f"{joined(changes)} {verb} not separable from a change in {causes}")
    return ", ".join(clauses)


def _unclear(comparison: Comparison, figures: int) -> str:
    """Of the atoms in which no measure finds anything."""
    found = {row.atom for own in (SURVIVES, NOT_SEPARABLE) for row in _usable(comparison, own)}
    if not (rows := [r for r in _usable(comparison, NO_CLEAR_EFFECT) if r.atom not in found]):
        return ""
    atoms = [ATOM_WORDS[atom] for atom in dict.fromkeys(row.atom for row in rows)]
    text = "no clear effect" + f" on {joined(atoms)}" * (len(atoms) < len(ATOM_WORDS))
    if figures and pd.notna((first := rows[0]).smallest_detectable):
        size, measure = number(first.smallest_detectable), first.measure.upper()
        text += f", though one below {size} ({measure} {atoms[0]}) could be missed"
    return text


def _clauses(comparison: Comparison, figures: int) -> list[str]:
    said = (tell(comparison, figures) for tell in (_surviving, _not_separable, _unclear))
    is_saturated = all(row.saturated for row in comparison.effects)
    cause = "every atom is saturated" if is_saturated else "no test could be made"
    return list(filter(None, said)) or [f"{cause}, so nothing can be read"]


def _strongest(comparison: Comparison) -> str:
    """Empty where every atom is saturated or has no test."""
    return next((own for own in _BY_STRENGTH if _usable(comparison, own)), "")


def _the_rest(comparisons: Sequence[Comparison], of: str) -> Sentence:
    words = {
        SURVIVES: "an effect that survives",
        NOT_SEPARABLE: "only effects that are not separable",
        NO_CLEAR_EFFECT: "no clear effect",
        "": "nothing that can be read",
    }
    readings = list(map(_strongest, comparisons))
    counts = [
        f"{count} {'has' if count == 1 else 'have'} {said}"
        for reading, said in words.items()
        if (count := readings.count(reading))
    ]
    return Sentence("", f"Of the {of}{len(readings)} comparisons, {joined(counts)}.")


def _sentence(comparison: Comparison, figures: int) -> Sentence:
    """Beside other comparisons, what shows no effect is said only if nothing does."""
    found = filter(None, (_surviving(comparison, figures), _not_separable(comparison, figures)))
    return Sentence(comparison.title, f"{'; '.join(found) or _clauses(comparison, figures)[0]}.")


def _wordings(comparisons: Sequence[Comparison], most_sentences: int) -> Iterator[list[Sentence]]:
    """From the fullest to the briefest."""
    for figures in _FIGURES:
        clauses = _clauses(comparisons[0], figures)
        if len(comparisons) == 1 and len(clauses) <= most_sentences:
            yield [
                Sentence(comparisons[0].title, f"{clauses[0]}."),
                *(Sentence("", f"{own[0].upper()}{own[1:]}.") for own in clauses[1:]),
            ]
        elif len(comparisons) <= most_sentences:
            yield [_sentence(own, figures) for own in comparisons]
    ranked = sorted(comparisons, key=lambda own: _BY_STRENGTH.index(_strongest(own)))
    for count in reversed(range(min(len(ranked) - 1, most_sentences))):
        for figures in _FIGURES:
            first = [_sentence(own, figures) for own in ranked[:count]]
            yield [*first, _the_rest(ranked[count:], "other " * bool(count))]


def answer(
    comparisons: Sequence[Comparison], most_words: int, in_a_network: tuple[str, str] | None = None
) -> list[Sentence]:
    """What was found `in_a_network`, as a title and its words, is the last sentence."""
    if not comparisons:
        return [
            Sentence("", "Nothing is compared, as there is one condition and no reference group.")
        ]
    last = [Sentence(*in_a_network)] if in_a_network else []
    wordings = [own + last for own in _wordings(comparisons, _MOST_SENTENCES - len(last))]
    fitting = (own for own in wordings if len(" ".join(map(str, own)).split()) <= most_words)
    return next(fitting, wordings[-1])
