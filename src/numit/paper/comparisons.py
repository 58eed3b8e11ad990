"""The regressions between measures in the paper's Tables I to III."""

from collections.abc import Collection
from typing import NamedTuple


class Comparison(NamedTuple):
    table: int
    atom: str
    response: str
    predictor: str

    @property
    def stem(self) -> str:
        return f"table{self.table}_{self.response}_{self.predictor}"


COMPARISONS = (
    Comparison(1, "synergy", "mmi", "ccs"),
    Comparison(1, "redundancy", "mmi", "ccs"),
    Comparison(2, "synergy", "mmi", "dep"),
    Comparison(3, "synergy", "dep", "ccs"),
)


def tables_for(measures: Collection[str]) -> dict[int, str]:
    """The number and the file stem of each table that these measures allow."""
    possible = (row for row in COMPARISONS if {row.response, row.predictor} <= set(measures))
    return {row.table: row.stem for row in possible}
