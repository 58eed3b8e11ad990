"""The page's own pictures: rows of marks, with the measures side by side."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from numit.labels import shown
from numit.page.comparisons import ATOM_WORDS, Comparison, Tables
from numit.tables.selection import where
from numit.tables.unique import add_unique_sum, replace_unique_halves
from numit.titles import Titles


@dataclass(frozen=True)
class Grid:
    """`blocks` has a cell by heading, row and measure. All are drawn on one scale."""

    blocks: dict[str, dict[str, dict[str, Any]]]
    low: float
    high: float

    def place(self, value: float) -> str:
        return f"{3 + 94 * (value - self.low) / (self.high - self.low):.1f}%"


def _grid(
    cells: Iterable[tuple[str, str, str, Any]], values: Iterable[float], signed: bool
) -> Grid:
    blocks: dict[str, dict[str, dict[str, Any]]] = {}
    for heading, row, measure, cell in cells:
        blocks.setdefault(heading, {}).setdefault(row, {})[measure] = cell
    reach = max([1e-3, *(abs(value) for value in values if math.isfinite(value))])
    unit = 10 ** math.floor(math.log10(reach)) / 2
    reach = math.ceil(reach / unit) * unit
    return Grid(blocks, -reach if signed else 0, reach)


def forest(comparisons: Sequence[Comparison]) -> Grid:
    cells = [
        (own.title, ATOM_WORDS[r.atom], r.measure, r) for own in comparisons for r in own.effects
    ]
    return _grid(cells, (v for *_, r in cells for v in (r.effect, r.ci_low, r.ci_high)), True)


def subject_values(tables: Tables) -> pd.DataFrame:
    """Each one's NuMIT atoms: with pairs, their differences from the baseline."""
    every = tables["differences" if "differences" in tables else "subject_means"]
    return replace_unique_halves(where(add_unique_sum(every), normalisation="numit"))


def strips(values: pd.DataFrame, titles: Titles) -> Grid:
    """A cell has the subjects' values. Without pairs, the groups lie under each other."""
    cells = []
    for atom, words in ATOM_WORDS.items():
        by_cell = where(values, atom=atom).groupby(["group", "condition", "measure"], sort=False)
        for (group, condition, measure), own in by_cell:
            names = [
                shown(name, titles.labels)
                for name in dict.fromkeys((group, condition))
                if name != "all"
            ]
            place = (
                (words, ", ".join(names) or "all")
                if titles.baseline is None
                else (titles.name_contrast(group, condition), words)
            )
            cells.append((*place, measure, own["value"].tolist()))
    return _grid(cells, values["value"], titles.baseline is not None)
