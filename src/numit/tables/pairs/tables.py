"""All tables of the subjects' pairwise matrices, which are read one subject at a time."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import InputError, quote_names, warn_user
from numit.stages.pair_atoms import PairMatrices
from numit.stats.contrast import RECORDING, Contrast, RecordingKey
from numit.stats.evaluate import Permutations
from numit.tables.gaps import add_note, make_note_table
from numit.tables.local_tests import select_shared_regions, split_designs
from numit.tables.pairs.families import FamilyKey, Layout
from numit.tables.pairs.tests import (
    COMPONENT_COLUMNS,
    NETWORK_COLUMNS,
    PAIR_COLUMNS,
    evaluate_families,
)
from numit.tables.pairs.workspace import COLUMNS as WORKSPACE_COLUMNS
from numit.tables.pairs.workspace import tabulate_workspace
from numit.tables.selection import order_by_condition

_COLUMNS = {
    "pair_tests": PAIR_COLUMNS,
    "pair_components": COMPONENT_COLUMNS,
    "network_tests": NETWORK_COLUMNS,
    "group_network_tests": NETWORK_COLUMNS,
    "workspace": WORKSPACE_COLUMNS,
}
_WHY_UNDEFINED = "flat, exactly predictable or without any information in some recording"


def _lay_out_pairs(subjects: Iterable[PairMatrices], regions: pd.DataFrame) -> Layout:
    """Find the pairs that every recording has, and refuse a study in which there is none."""
    if len(regions) < 2:
        raise InputError(
            "The subjects share no pair of regions. Give channels the same names, or list "
            "the odd subjects in `exclude_subjects`."
        )
    is_defined = ~np.eye(len(regions), dtype=bool)
    for subject in subjects:
        if subject.note:
            raise InputError(subject.note)
        for _, matrices in subject.select_regions(regions["channel"]):
            for matrix in matrices.values():
                is_defined &= np.isfinite(matrix + matrix.T)
    if not is_defined.any():
        raise InputError(f"Each pair is {_WHY_UNDEFINED}. Exclude the channels or the subject.")
    return Layout(list(regions["region"]), list(regions["network"]), is_defined)


def _gather_values(
    subjects: Iterable[PairMatrices], channels: Iterable[str], layout: Layout
) -> tuple[dict[FamilyKey, pd.DataFrame], dict[tuple[str, str], Array]]:
    """Return each family's values, and the sum of sts and rtr for each group and condition."""
    recordings, rows = [], dict[FamilyKey, list[Array]]()
    sums: dict[tuple[str, str], Any] = {}  # Ranks and shares are those of the mean.
    for subject in subjects:
        for condition, matrices in subject.select_regions(channels):
            recordings.append(RecordingKey(subject.group, subject.subject, condition))
            for key, values in layout.extract_families(matrices).items():
                rows.setdefault(key, []).append(values)
            both = np.where(layout.is_defined, [matrices["sts"], matrices["rtr"]], np.nan)
            sums[subject.group, condition] = sums.get((subject.group, condition), 0) + both
    index = pd.MultiIndex.from_tuples(recordings, names=RECORDING)
    return {key: pd.DataFrame(np.array(rows.pop(key)), index) for key in list(rows)}, sums


def tabulate_pairs(
    matrices: Iterable[PairMatrices],
    regions: pd.DataFrame,
    contrasts: Sequence[Contrast],
    baseline: str | None,
    conditions: Sequence[str],
    permutations: int,
    seed: int,
    pairs: dict[str, float],
) -> dict[str, pd.DataFrame]:
    """Return the five tables by name. `matrices` has each subject, and is read three times.

    `pairs` is the section of the settings with that name.
    """
    regions = select_shared_regions(regions, (subject.channels for subject in matrices))
    try:
        layout = _lay_out_pairs(matrices, regions)
    except InputError as error:
        note = f"There are no tests of pairs or networks. {error}"
        return {name: make_note_table(columns, note) for name, columns in _COLUMNS.items()}

    families, sums = _gather_values(matrices, regions["channel"], layout)
    tests, components, networks = evaluate_families(
        families, layout, contrasts, baseline, Permutations(permutations, seed), pairs["threshold"]
    )
    workspace = order_by_condition(tabulate_workspace(sums, regions), conditions)
    if len(lost := np.argwhere(np.triu(~layout.is_defined, 1))):
        note = f"{len(lost)} pair(s) are left out of every mean over pairs, being {_WHY_UNDEFINED}"
        note += f": {quote_names(map(' with '.join, layout.regions[lost]), 3)}"
        warn_user(f"{note}.")
        tests = add_note(tests, note, tests["level"] != "pair")
        networks, workspace = add_note(networks, note), add_note(workspace, note)
    return dict(
        zip(_COLUMNS, (tests, components, *split_designs(networks), workspace), strict=True)
    )
