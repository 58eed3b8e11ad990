"""The regressions between measures in the paper's Tables I to III."""

from typing import NamedTuple


class Comparison(NamedTuple):
    table: int
    atom: str
    response: str
    predictor: str


COMPARISONS = (
    Comparison(1, "synergy", "mmi", "ccs"),
    Comparison(1, "redundancy", "mmi", "ccs"),
    Comparison(2, "synergy", "mmi", "dep"),
    Comparison(3, "synergy", "dep", "ccs"),
)
