"""Each effect of a study in plain words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from numit.controls.known import CONTROLS
from numit.controls.readings import NOT_SEPARABLE, SURVIVES
from numit.labels import format_number, format_p_value
from numit.page.comparisons import ATOM_WORDS, Comparison
from numit.stats.significance import SIGNIFICANCE_LEVEL


def make_sentence(clause: str) -> str:
    """Give a clause a capital and a full stop, and leave its other letters as they are."""
    return f"{clause[0].upper()}{clause[1:]}."


def _name_atom(row: Any) -> str:
    return "The TMI" if row.atom == "tmi" else f"{row.measure.upper()} {ATOM_WORDS[row.atom]}"


def _describe_size(row: Any) -> str:
    size = format_number(row.effect, sign=True)
    if row.atom == "tmi":
        size += " nats"
    if pd.isna(row.p_value):
        return f"{size} (no test)"
    interval = f"{format_number(row.ci_low)} to {format_number(row.ci_high)}"
    return f"{size} (95% interval {interval}, {format_p_value(row.p_value)})"


def _describe_change(row: Any) -> str:
    if pd.isna(row.p_value):
        return f"{_name_atom(row)} differs by {_describe_size(row)}."
    if row.p_value < SIGNIFICANCE_LEVEL:
        direction = "is higher" if row.effect > 0 else "is lower"
    else:
        direction = "shows no clear difference"
    return f"{_name_atom(row)} {direction}: {_describe_size(row)}."


def _explain_reading(row: Any) -> str:
    """Say what the controls showed. With no clear effect, say what size could have been found."""
    if row.reading == SURVIVES:
        if row.p_value < SIGNIFICANCE_LEVEL:
            return "It survives the controls"
        return "A difference appears under the controls, and survives them"
    if row.reading == NOT_SEPARABLE:
        causes = [CONTROLS[name].cause for name in row.failed_controls.split(", ")]
        return f"It cannot be told from the effect of {', nor from that of '.join(causes)}"
    if pd.notna(row.smallest_detectable):
        size = format_number(row.smallest_detectable)
        return f"The smallest that this study would probably have found is {size}"
    return ""


def _describe_correlation(row: Any) -> str:
    """Say how the correlation between channels changed, beside an effect that survives.

    No control tells a shared signal, or leakage, from a change in how regions interact.
    """
    if row.reading != SURVIVES or pd.isna(row.correlation_change):
        return ""
    change = format_number(row.correlation_change, sign=True)
    p_text = format_p_value(row.correlation_p_value)
    text = f"The mean correlation between channels differs by {change} ({p_text})"
    has_changed = row.correlation_p_value < SIGNIFICANCE_LEVEL
    if not has_changed and row.absolute_correlation_p_value < SIGNIFICANCE_LEVEL:
        has_changed = True
        change = format_number(row.absolute_correlation_change, sign=True)
        p_text = format_p_value(row.absolute_correlation_p_value)
        text += f", and its mean size by {change} ({p_text})"
    if has_changed:
        return f"{text}, so a shared signal or leakage between channels could be the cause"
    return f"{text}, which gives no sign of a shared signal or of leakage"


def describe_effects(comparison: Comparison) -> Iterator[tuple[str, str]]:
    """Yield a reading and a text for each effect that is not saturated, and last for the TMI."""
    for row in comparison.effects:
        if row.saturated:
            continue
        caution = getattr(row, "caution", "")  # An older release has none.
        remarks = (_explain_reading(row), caution, _describe_correlation(row), row.note)
        sentences = [make_sentence(remark) for remark in remarks if remark]
        yield row.reading, " ".join([_describe_change(row), *sentences])
    yield "", _describe_change(comparison.tmi)
