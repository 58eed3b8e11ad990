"""What a study compared, each with its effects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from numit.tables.selection import where
from numit.tables.unique import REPORTED_ATOMS
from numit.titles import Titles

Tables = Mapping[str, pd.DataFrame]
ATOM_WORDS = dict(zip(REPORTED_ATOMS, ("synergy", "redundancy", "unique information"), strict=True))


@dataclass(frozen=True)
class Comparison:
    """`effects` are rows of effects.tsv or group_effects.tsv, by atom and then by measure."""

    title: str
    effects: list[Any]
    tmi: Any


def comparisons(tables: Tables, titles: Titles) -> Iterator[Comparison]:
    """Those within subjects, and then those between groups."""
    for name, tests in (("effects", "t_tests"), ("group_effects", "group_tests")):
        by_comparison = (
            tables[name].groupby(["group", "condition"], sort=False) if name in tables else ()
        )
        for (group, condition), rows in by_comparison:
            effects = sorted(rows.itertuples(), key=lambda row: REPORTED_ATOMS.index(row.atom))
            tmi = where(tables[tests], group=group, condition=condition, atom="tmi")
            tmi = tmi.rename(columns=dict.fromkeys(("difference", "mean_difference"), "effect"))
            title = titles.name_contrast(
                group, condition, getattr(effects[0], "reference_group", "")
            )
            yield Comparison(title, effects, next(tmi.itertuples()))
