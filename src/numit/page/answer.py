"""A study's answer, for the top of its page and for the terminal: a sentence for each comparison.

An effect's reading is its verdict after the controls: it survives them, is not separable from
what they remove, or is no clear effect. An atom is saturated if most of its quantiles lie at 0
or 1, and the answer then leaves it out. A row is one atom's effect under one measure.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from numit.controls.readings import NO_CLEAR_EFFECT, NOT_SEPARABLE, SURVIVES
from numit.labels import format_number, format_p_value, join_with_and
from numit.page.comparisons import ATOM_WORDS, Comparison
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.readings import NOT_CONTROLLED, REVERSED

_BY_STRENGTH = (SURVIVES, NOT_SEPARABLE, NO_CLEAR_EFFECT)
_NOTHING_COMPARED = "Nothing is compared, as there is one condition and no reference group."


class Sentence(NamedTuple):
    """One sentence of the answer. `about` is a comparison's title, or empty."""

    about: str
    text: str

    def __str__(self) -> str:
        return f"{self.about}: {self.text}" if self.about else self.text


def _find_clearest(rows: Sequence[Any]) -> Any:
    """Return the row with the strongest reading and, among those, the smallest p-value."""
    return min(rows, key=lambda row: (_BY_STRENGTH.index(row.reading), row.p_value))


def _describe_survivor(row: Any, atom: str, size: str) -> str:
    """Word an effect that survives. The controls may have uncovered it, or turned it round."""
    is_reversed = REVERSED in row.note
    if row.p_value >= SIGNIFICANCE_LEVEL or is_reversed:
        direction = "higher" if (row.effect > 0) != is_reversed else "lower"
        text = f"{atom} is {direction} once controlled (without controls {size})"
    else:
        text = f"{atom} is {'higher' if row.effect > 0 else 'lower'} ({size})"
    text += " and survives every control"
    if NOT_CONTROLLED in row.note:
        text += " that was run"
    correlation_p_values = row.correlation_p_value, row.absolute_correlation_p_value
    if any(p_value < SIGNIFICANCE_LEVEL for p_value in correlation_p_values):
        text += ", though a shared signal could be the cause"
    return text


def _describe_effect(row: Any) -> str:
    """Word one effect, with its size and its reading."""
    atom = f"{row.measure.upper()} {ATOM_WORDS[row.atom]}"
    size = f"{format_number(row.effect, sign=True)}, {format_p_value(row.p_value)}"
    if row.reading == SURVIVES:
        return _describe_survivor(row, atom, size)
    if row.reading == NOT_SEPARABLE:
        direction = "higher" if row.effect > 0 else "lower"
        causes = join_with_and(row.failed_controls.replace("_", " ").split(", "), last="or")
        return f"{atom} is {direction} ({size}), but not separable from a change in {causes}"
    return f"no clear effect, and the nearest to one is in {atom} ({size})"


def _summarise_comparison(comparison: Comparison) -> Sentence:
    """Word a comparison's clearest effect, and any artefact that differs too."""
    unsaturated = [row for row in comparison.effects if not row.saturated]
    tested = [row for row in unsaturated if pd.notna(row.p_value)]
    if not tested:
        cause = "no test could be made" if unsaturated else "every atom is saturated"
        return Sentence(comparison.title, f"{cause}, so nothing can be read.")
    row = _find_clearest(tested)
    clauses = _describe_effect(row), getattr(row, "caution", "")  # An older release has none.
    return Sentence(comparison.title, f"{'; '.join(filter(None, clauses))}.")


def write_answer(
    comparisons: Sequence[Comparison], in_a_network: tuple[str, str] | None = None
) -> list[Sentence]:
    """Return a sentence for each comparison.

    What was found `in_a_network`, as a title and a text, is one more at the end.
    """
    if not comparisons:
        return [Sentence("", _NOTHING_COMPARED)]
    ending = [Sentence(*in_a_network)] if in_a_network else []
    return [*map(_summarise_comparison, comparisons), *ending]
