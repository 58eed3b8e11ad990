"""The regressions between measures in the paper's Tables I to III."""

from collections.abc import Collection
from typing import NamedTuple


class Comparison(NamedTuple):
    """The regression of one measure's atom on another's, in the table of this number."""

    table: int
    atom: str
    response: str
    predictor: str

    @property
    def stem(self) -> str:
        return f"table{self.table}_{self.response}_{self.predictor}"


TABLE_NAMES = {1: "Table I", 2: "Table II", 3: "Table III"}
COMPARISONS = (
    Comparison(1, "synergy", "mmi", "ccs"),
    Comparison(1, "redundancy", "mmi", "ccs"),
    Comparison(2, "synergy", "mmi", "dep"),
    Comparison(3, "synergy", "dep", "ccs"),
)


def find_possible_tables(measures: Collection[str]) -> dict[int, str]:
    """Return the file stem of each table that these measures allow, by its number."""
    possible = (row for row in COMPARISONS if {row.response, row.predictor} <= set(measures))
    return {row.table: row.stem for row in possible}
