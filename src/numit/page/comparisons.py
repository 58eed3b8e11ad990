"""What a study compared, each with its effects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from numit.labels import shown
from numit.summaries.selection import where
from numit.summaries.unique import TOLD_ATOMS

Tables = Mapping[str, pd.DataFrame]
ATOM_WORDS = dict(zip(TOLD_ATOMS, ("synergy", "redundancy", "unique information"), strict=True))


@dataclass(frozen=True)
class Comparison:
    """`effects` are rows of effects.tsv or group_effects.tsv, by atom and then by measure."""

    title: str
    effects: list[Any]
    tmi: Any


def title_within(group: str, condition: str, baseline: str, labels: Mapping[str, str]) -> str:
    title = f"{shown(condition, labels)} against {shown(baseline, labels)}"
    return title if group in ("all", condition) else f"{shown(group, labels)}, {title}"


def _title_between(row: Any, has_pairs: bool, labels: Mapping[str, str]) -> str:
    title = f"{shown(row.group, labels)} against {shown(row.reference_group, labels)}"
    return f"The effect of {shown(row.condition, labels)}, {title}" if has_pairs else title


def comparisons(tables: Tables, baseline: str, labels: Mapping[str, str]) -> Iterator[Comparison]:
    """Those within subjects, and then those between groups."""
    for name, tests in (("effects", "t_tests"), ("group_effects", "group_tests")):
        by_comparison = (
            tables[name].groupby(["group", "condition"], sort=False) if name in tables else ()
        )
        for (group, condition), rows in by_comparison:
            effects = sorted(rows.itertuples(), key=lambda row: TOLD_ATOMS.index(row.atom))
            tmi = where(tables[tests], group=group, condition=condition, atom="tmi")
            tmi = tmi.rename(columns=dict.fromkeys(("difference", "mean_difference"), "effect"))
            title = (
                title_within(group, condition, baseline, labels)
                if name == "effects"
                else _title_between(effects[0], "effects" in tables, labels)
            )
            yield Comparison(title, effects, next(tmi.itertuples()))
