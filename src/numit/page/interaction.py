"""One sentence for each comparison, on how much of its effect needs no interaction."""

from typing import Any

import pandas as pd

from numit.labels import format_number
from numit.page.comparisons import Comparison
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.selection import where


def _word_share(share: float) -> str:
    if share >= 1:
        return "All"
    if share > 0.5:
        return "Most"
    return "A smaller part"


def _choose_effect(comparison: Comparison, interaction: pd.DataFrame) -> Any:
    """Return the first measure's effect on synergy, or on redundancy if only that one is clear."""
    measure = interaction["measure"].iloc[0]
    rows = [row for row in comparison.effects if row.measure == measure and row.atom != "unique"]
    return min(rows, key=lambda row: (row.saturated, not row.p_value < SIGNIFICANCE_LEVEL))


def describe_interaction(comparison: Comparison, interaction: pd.DataFrame) -> str:
    """Say how much of the comparison's effect also appears in independent channels."""
    effect = _choose_effect(comparison, interaction)
    rows = where(
        interaction,
        group=effect.group,
        condition=effect.condition,
        reference_group=getattr(effect, "reference_group", ""),
        measure=effect.measure,
        normalisation="numit",
        atom=effect.atom,
    )
    (row,) = rows.itertuples()
    atom = f"{row.measure.upper()} {row.atom}"
    if pd.isna(row.p_value):
        return f"The excess in {atom} has no result: {row.note}."

    excess = (
        f"{format_number(row.excess, sign=True)} "
        f"(95% interval {format_number(row.ci_low)} to {format_number(row.ci_high)})"
    )
    if effect.saturated or not effect.p_value < SIGNIFICANCE_LEVEL:
        state = "is saturated" if effect.saturated else "shows no clear change"
        return f"{atom} {state}, and its excess over independent regions is {excess}."
    sizes = [format_number(size, sign=True) for size in (row.effect, row.effect_independent)]
    share = row.effect_independent / row.effect
    if share <= 0:
        return (
            f"The change in {atom} ({sizes[0]}) goes the other way when the regions are made "
            f"independent ({sizes[1]}), so the excess is {excess}."
        )
    return (
        f"{_word_share(share)} of the change in {atom} "
        f"({sizes[0]}) also appears when the regions are made independent ({sizes[1]}), "
        f"which leaves an excess of {excess}."
    )
