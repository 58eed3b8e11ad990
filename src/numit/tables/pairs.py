"""All that is tested of the subjects' pairwise matrices, which are read once, one at a time."""

import warnings
from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import InputError, InputWarning, listed
from numit.recordings.recording import rows_among
from numit.tables.compared import COMPARISON, Comparisons, by_design, compared
from numit.tables.gaps import add_note, make_note_table
from numit.tables.networks import NETWORK_COLUMNS, Blocks, network_tests
from numit.tables.pair_tests import (
    COMPONENT_COLUMNS,
    ON_AVERAGE,
    TEST_NUMBERS,
    pair_tests,
    pair_values,
)
from numit.tables.selection import order_by_condition
from numit.tables.workspace import WORKSPACE_COLUMNS, workspace

_WHY_UNDEFINED = "flat, exactly predictable or without any information in some recording"
Loaded = tuple[Mapping[str, str], Mapping[str, Array]]


_NOT_MADE = {
    "pair_tests": [
        *COMPARISON,
        "level",
        "quantity",
        "region_x",
        "region_y",
        *TEST_NUMBERS,
        "component",
    ],
    "pair_components": COMPONENT_COLUMNS,
    "network_tests": NETWORK_COLUMNS,
    "group_network_tests": NETWORK_COLUMNS,
    "workspace": WORKSPACE_COLUMNS,
}


def _find_defined_pairs(subjects: Iterable[Loaded], regions: pd.DataFrame) -> Array:
    """Mark the pairs that every recording has, and refuse a study in which there is none."""
    if len(regions) < 2:
        raise InputError(
            "The subjects share no pair of regions. Give channels the same names, or list "
            "the odd subjects in `exclude_subjects`."
        )
    is_defined = ~np.eye(len(regions), dtype=bool)
    for facts, arrays in subjects:
        if "note" in facts:
            raise InputError(facts["note"])
        rows = rows_among(arrays["regions"], regions["channel"])
        for name in {"sts", "sts_numit", "sts_independent"} & set(arrays):
            is_defined &= np.isfinite(arrays[name][:, rows][:, :, rows]).all(axis=0)
    if not is_defined.any():
        raise InputError(f"Each pair is {_WHY_UNDEFINED}. Exclude the channels or the subject.")
    return is_defined & is_defined.T


def pair_tables(
    load: Callable[..., Iterable[Loaded]],
    regions: pd.DataFrame,
    study: Comparisons,
    threshold: float,
) -> dict[str, pd.DataFrame]:
    """Return the tables by the stem of their file.

    `load` gives each subject's arrays whose names start with its arguments, or else all.
    `regions` are the rows of regions.tsv that all subjects have.
    """
    try:
        is_defined = _find_defined_pairs(load("regions", "sts"), regions)
    except InputError as error:
        note = f"There are no tests of pairs or networks. {error}"
        return {name: make_note_table(columns, note) for name, columns in _NOT_MADE.items()}
    blocks = Blocks(list(regions["network"]), is_defined)
    of_pairs: dict[tuple[str, str], dict[str, Array]] = {}
    of_blocks: dict[tuple[str, str], dict[str, Array]] = {}
    # Ranks and shares are the same for the subjects' sum as for their mean.
    sums: dict[tuple[str, str], Array] = {}
    for facts, arrays in load():
        who, rows = (
            (facts["group"], facts["subject"]),
            rows_among(arrays["regions"], regions["channel"]),
        )
        quantities = [name for name in ON_AVERAGE if name in arrays]
        for at, condition in enumerate(arrays["conditions"].tolist()):
            own = {name: arrays[name][at][np.ix_(rows, rows)].astype(float) for name in quantities}
            of_pairs.setdefault(who, {})[condition] = pair_values(own, is_defined)
            of_blocks.setdefault(who, {})[condition] = blocks.means(own)
            key = facts["group"], condition
            sums[key] = sums.get(key, 0) + np.where(is_defined, [own["sts"], own["rtr"]], np.nan)
    pairs = pair_tests(compared(of_pairs, study), list(regions["region"]), quantities, threshold)
    networks = network_tests(compared(of_blocks, study), blocks, quantities)
    tests, roles = pairs[0], order_by_condition(workspace(sums, regions), study.conditions)
    if lost := np.triu(~is_defined, 1).sum():
        note = f"{lost} pair(s) are left out of every mean over pairs, being {_WHY_UNDEFINED}"
        warnings.warn(f"{note}.", InputWarning, stacklevel=2)
        tests = add_note(tests, note, tests["level"] != "pair")
        networks, roles = add_note(networks, note), add_note(roles, note)
    return dict(zip(_NOT_MADE, (tests, pairs[1], *by_design(networks), roles), strict=True))
