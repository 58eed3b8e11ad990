"""What each region adds to a subset's atoms, relative to the average region."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.recording import rows_among
from numit.tables.compared import COMPARISON, Comparisons, compared
from numit.tables.gaps import make_note_table
from numit.tables.means import value_columns

_SUBSETS_FOR_A_REGION = 3
_QUANTITY = ["measure", "normalisation", "atom"]
_NUMBERS = ["effect", "ci_low", "ci_high", "t", "df", "p_value", "p_fwe", "note"]


class Subject(NamedTuple):
    """`subsets` are rows of `channels`, and the `tables` have a row for each and condition."""

    channels: Sequence[str]
    subsets: Array
    tables: Iterable[pd.DataFrame]


def why_too_few(count: int, size: int, regions: int) -> str:
    """Why `count` subsets of `size` regions cannot give each region's effect, if they cannot."""
    if size == regions:
        return f"every subset holds all {regions} regions. Lower `subsets.regions`"
    needed = _SUBSETS_FOR_A_REGION * regions
    remedy = f"Set `subsets.count` to {needed} or more"
    return f"{count} subsets are too few for {regions} regions. {remedy}" * (count < needed)


def region_weights(subsets: Array, regions: int) -> Array:
    """From the subsets' values to the regions' effects, by least squares of least norm."""
    if reason := why_too_few(len(subsets), subsets.shape[1], regions):
        raise InputError(reason)
    members = np.zeros((len(subsets), regions))
    np.put_along_axis(members, subsets, 1, axis=1)
    members -= members.mean(axis=0)
    if np.linalg.matrix_rank(products := members.T @ members, hermitian=True) < regions - 1:
        raise InputError("the subsets are too few to tell all apart. Raise `subsets.count`")
    # The constant fills the one direction that the subsets leave open: the effects' sum.
    return np.linalg.solve(products + 1, members.T)


def _values(subject: Subject) -> tuple[tuple[str, str], dict[str, dict[tuple[str, ...], Array]]]:
    """Who it is, and each subset's value by condition and quantity."""
    found: dict[str, dict[tuple[str, ...], Array]] = {}
    for table in subject.tables:
        for (condition, *form), own in table.groupby(["condition", *_QUANTITY[:2]], sort=False):
            atoms = (name for name in value_columns(table) if name != "tmi" or form[1] == "raw")
            found.setdefault(condition, {}).update({(*form, a): own[a].to_numpy() for a in atoms})
    return (table["group"].iloc[0], table["subject"].iloc[0]), found


def _refused(reason: str) -> pd.DataFrame:
    columns = [*COMPARISON, *_QUANTITY, "region", "network", *_NUMBERS]
    return make_note_table(columns, f"There are no effects by region: {reason}.")


def region_effects(
    subjects: Iterable[Subject], regions: pd.DataFrame, study: Comparisons
) -> pd.DataFrame:
    """Each quantity is corrected over the `regions`, which all subjects have."""
    if len(regions) < 2:
        return _refused(
            "the subjects share none. Give their channels the same names, "
            "or list the odd subjects in `exclude_subjects`"
        )
    effects = {}
    for subject in subjects:
        who, values = _values(subject)
        arrays = {condition: np.array([*own.values()]) for condition, own in values.items()}
        is_defined = np.isfinite([*arrays.values()]).all(axis=(0, 1))
        try:
            weights = region_weights(subject.subsets[is_defined], len(subject.channels))
        except InputError as error:
            return _refused(str(error))
        weights = weights[rows_among(subject.channels, regions["channel"])]
        weights -= weights.mean(axis=0)  # So that everyone's average is of the same regions.
        effects[who] = {name: own[:, is_defined] @ weights.T for name, own in arrays.items()}
    tables, caution = [], f" {regions['caution'].iloc[0]}"
    for comparison in compared(effects, study):
        for at, quantity in enumerate(next(iter(values.values()))):
            names = comparison.names | dict(zip(_QUANTITY, quantity, strict=True))
            columns = comparison.tested(at)[0]
            numbers = {name: columns[name.replace("effect", "difference")] for name in _NUMBERS}
            numbers["note"] = np.strings.strip(np.strings.add(numbers["note"], caution))
            tables.append(pd.DataFrame(names | dict(regions[["region", "network"]]) | numbers))
    return pd.concat(tables, ignore_index=True)
