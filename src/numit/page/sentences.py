"""Each effect of a study in plain words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from numit.controls.known import CONTROLS
from numit.controls.readings import LEVEL, NOT_SEPARABLE, SURVIVES
from numit.labels import number, p_text
from numit.page.comparisons import ATOM_WORDS, Comparison


def _quantity(row: Any) -> str:
    return "The TMI" if row.atom == "tmi" else f"{row.measure.upper()} {ATOM_WORDS[row.atom]}"


def _size(row: Any) -> str:
    interval = f"95% interval {number(row.ci_low)} to {number(row.ci_high)}, {p_text(row.p_value)}"
    size = number(row.effect, sign=True) + " nats" * (row.atom == "tmi")
    return f"{size} ({interval if pd.notna(row.p_value) else 'no test'})"


def _change(row: Any) -> str:
    if pd.isna(row.p_value):
        return f"{_quantity(row)} differs by {_size(row)}."
    direction = (
        ("is higher" if row.effect > 0 else "is lower")
        if row.p_value < LEVEL
        else "shows no clear difference"
    )
    return f"{_quantity(row)} {direction}: {_size(row)}."


def _verdict(row: Any) -> str:
    if row.reading == SURVIVES:
        hidden = "A difference appears under the controls, and survives them"
        return "It survives the controls" if row.p_value < LEVEL else hidden
    if row.reading == NOT_SEPARABLE:
        causes = [CONTROLS[name].cause for name in row.failed_controls.split(", ")]
        return f"It cannot be told from the effect of {', nor from that of '.join(causes)}"
    if pd.notna(row.smallest_detectable):
        size = number(row.smallest_detectable)
        return f"The smallest that this study would probably have found is {size}"
    return ""


def _on_correlation(row: Any) -> str:
    """No control tells a shared signal, or leakage, from a change in how regions interact."""
    if row.reading != SURVIVES or pd.isna(row.correlation_change):
        return ""
    change, p_value = number(row.correlation_change, sign=True), row.correlation_p_value
    text = f"The mean correlation between channels differs by {change} ({p_text(p_value)})"
    if not p_value < LEVEL and (p_value := row.absolute_correlation_p_value) < LEVEL:
        change = number(row.absolute_correlation_change, sign=True)
        text += f", and its mean size by {change} ({p_text(p_value)})"
    if p_value < LEVEL:
        return f"{text}, so a shared signal or leakage between channels could be the cause"
    return f"{text}, which gives no sign of a shared signal or of leakage"


def in_words(comparison: Comparison) -> Iterator[tuple[str, str]]:
    """The reading of each effect that is not saturated, and what there is to say of it."""
    for row in (row for row in comparison.effects if not row.saturated):
        remarks = filter(None, (_verdict(row), _on_correlation(row), row.note))
        yield row.reading, " ".join([_change(row), *(f"{t[0].upper()}{t[1:]}." for t in remarks)])
    yield "", _change(comparison.tmi)
