"""The variants that a real study gets by default: one change each, with less effort."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from numit.cohort.entries import find_recurring_names
from numit.sensitivity.changes import Changes, Settings

if TYPE_CHECKING:
    import pandas as pd

HALF_RATE = "half_rate"
# For a model of up to `_USUAL_STATES` regions times order. A larger one costs more, and gets fewer.
_SUBSETS, _NULL_SYSTEMS, _USUAL_STATES = 200, 1000, 10
_FEWEST_SUBSETS, _FEWEST_NULL_SYSTEMS = 20, 100


class Evidence(NamedTuple):
    """The main analysis's settings, quality.tsv and suggested_orders.tsv."""

    settings: Settings
    quality: "pd.DataFrame"
    orders: "pd.DataFrame"


def find_suggested_order(orders: "pd.DataFrame") -> int:
    """Return the VAR order that BIC chooses in a typical recording."""
    return round(orders["bic"].median())


def halve_rate(rate: float) -> float:
    """Return the target rate of the neighbour that has half of this rate."""
    return float(rate) / 2


def _raise_order(evidence: Evidence) -> Changes:
    return {"var.order": evidence.settings["var"]["order"] + 1}


def _take_suggested_order(evidence: Evidence) -> Changes:
    order, main_order = find_suggested_order(evidence.orders), evidence.settings["var"]["order"]
    return {} if order in (main_order, main_order + 1) else {"var.order": order}


def _shrink_subsets(evidence: Evidence) -> Changes:
    regions = evidence.settings["subsets"]["regions"]
    fewer = max(2, 2 * round(0.3 * regions))
    return {"subsets.regions": fewer, "subsets.split": None} if fewer < regions else {}


def _halve_rate(evidence: Evidence) -> Changes:
    return {"preprocessing.target_rate": halve_rate(evidence.quality["sampling_rate"].max())}


def _leave_out_odd_subjects(evidence: Evidence) -> Changes:
    """Exclude the subjects with a recording that stands out, or that had to be accepted."""
    quality, accepted = evidence.quality, set(evidence.settings["accept"])
    is_accepted = quality["note_kinds"].map(lambda kinds: not accepted.isdisjoint(kinds.split()))
    odd = quality[is_accepted | (quality["outlier"] != "")]
    recurring = find_recurring_names(zip(quality["group"], quality["subject"], strict=True))
    if recurring and not evidence.settings["same_people"]:
        odd = odd.assign(subject=odd["group"] + "/" + odd["subject"])
    names = list(odd["subject"].unique())
    return {"exclude_subjects": [*evidence.settings["exclude_subjects"], *names]} if names else {}


NEIGHBOURS: dict[str, Callable[[Evidence], Changes]] = {
    "next_order": _raise_order,
    "suggested_order": _take_suggested_order,
    "smaller_subsets": _shrink_subsets,
    HALF_RATE: _halve_rate,
    "without_odd_subjects": _leave_out_odd_subjects,
}


def choose_changes(neighbour: str, evidence: Evidence) -> Changes:
    """Return a neighbour's changes, which are none if the study has no such neighbour."""
    settings, changes = evidence.settings, NEIGHBOURS[neighbour](evidence)
    if not changes:
        return {}
    regions = changes.get("subsets.regions", settings["subsets"]["regions"])
    states = regions * changes.get("var.order", settings["var"]["order"])
    share = min(1, _USUAL_STATES / states)
    subsets = max(round(share * _SUBSETS), _FEWEST_SUBSETS)
    null_systems = max(round(share * _NULL_SYSTEMS), _FEWEST_NULL_SYSTEMS)
    return changes | {
        "subsets.count": min(subsets, settings["subsets"]["count"]),
        "null_model.samples": min(null_systems, settings["null_model"]["samples"]),
    }
