"""Testing a quantity of the user's own under a study's design."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.cohort.design import Design
from numit.cohort.entries import ONLY_CONDITION
from numit.errors import InputError, quote_names, warn_user
from numit.files.text import compose_accents
from numit.stats.contrast import RECORDING, RecordingKey, subtract_baseline
from numit.stats.evaluate import Permutations, evaluate

_COLUMNS = ["group", "condition", "reference_group", "quantity", "n", "n_reference", "effect"]
_COLUMNS += ["ci_low", "ci_high", "t", "df", "p_value", "p_fwe", "test", "note"]


def _list_recordings(design: Design) -> list[RecordingKey]:
    subjects = design.subjects
    return [RecordingKey(s.group, s.name, condition) for s in subjects for condition in s.runs]


def _choose_keys(values: pd.DataFrame, design: Design) -> list[str]:
    """Choose the columns that tell which recording a row belongs to."""
    recordings = _list_recordings(design)
    keys = ["subject", "condition"] if design.has_pairs else ["subject"]
    if missing := [name for name in keys if name not in values]:
        raise InputError(f"`values` lacks the column {quote_names(missing)}. Add it.")
    is_ambiguous = len({key[1:] if design.has_pairs else key[1] for key in recordings}) < len(
        recordings
    )
    if is_ambiguous and "group" not in values:
        raise InputError(
            "Some subjects are in several groups, so `values` needs the column `group`."
        )
    if "group" in values:
        keys.insert(0, "group")
    if not design.has_pairs and "condition" in values and recordings[0].condition != ONLY_CONDITION:
        keys.append("condition")
    return keys


def _name_rows(rows: Sequence[tuple[str, ...]]) -> str:
    return quote_names((" ".join(row) for row in rows), 6)


def _match_rows(values: pd.DataFrame, design: Design) -> list[int]:
    """Find the row of each of the study's recordings, and say which rows are not used."""
    keys = _choose_keys(values, design)
    given = [
        tuple(compose_accents(str(name)) for name in row) for row in values[keys].to_numpy(object)
    ]
    wanted = [
        tuple(compose_accents(getattr(r, key)) for key in keys) for r in _list_recordings(design)
    ]
    if repeated := [row for row, count in Counter(given).items() if count > 1]:
        raise InputError(f"`values` has several rows for {_name_rows(repeated)}. Average them.")
    places = {row: place for place, row in enumerate(given)}
    unused = sorted(set(given) - set(wanted))
    if missing := [row for row in wanted if row not in places]:
        remedy = "Add them, or make the study with those subjects in `exclude_subjects`."
        if unused:
            remedy = f"It has {_name_rows(unused)}. Spell the names as the study does."
        raise InputError(f"`values` has no row for {_name_rows(missing)}. {remedy}")
    if unused:
        message = f"{len(unused)} row(s) of `values` are not in the study: {_name_rows(unused)}."
        warn_user(message)
    return [places[row] for row in wanted]


def _read_quantities(values: pd.DataFrame) -> pd.DataFrame:
    quantities = values.drop(columns=RECORDING, errors="ignore")
    if quantities.columns.empty:
        raise InputError("`values` has no quantity. Add a column of numbers for each.")
    if not quantities.columns.is_unique:
        twice = quantities.columns[quantities.columns.duplicated()]
        raise InputError(f"`values` has the column {quote_names(twice)} twice. Rename one.")
    kinds = quantities.dtypes.items()
    if others := [name for name, kind in kinds if kind.kind not in "fiub"]:
        raise InputError(f"The column {quote_names(others)} of `values` holds no numbers. Drop it.")
    quantities = quantities.astype(float).rename_axis(columns="quantity")
    if infinite := list(quantities.columns[np.isinf(quantities).any()]):
        raise InputError(f"The column {quote_names(infinite)} of `values` is infinite. Correct it.")
    return quantities


def evaluate_user_values(values: Any, design: Design) -> pd.DataFrame:
    """Check the user's table, and test each of its quantities under each contrast."""
    if not isinstance(values, pd.DataFrame) or values.columns.nlevels > 1:
        raise InputError("`values` must be a DataFrame with `subject`, `condition` and quantities.")
    values = values.reset_index([name for name in values.index.names if name in RECORDING])
    quantities = _read_quantities(values).iloc[_match_rows(values, design)]
    quantities.index = pd.MultiIndex.from_tuples(_list_recordings(design), names=RECORDING)

    # In any unit, only rounding counts as no spread. A power of two changes no digit.
    scales = np.exp2(np.frexp(quantities.abs().max().fillna(1).to_numpy())[1].astype(float))
    changes = subtract_baseline(quantities / scales, design.baseline)
    permutations = Permutations(design.settings["permutations"], design.settings["seed"])
    table = evaluate(changes, design.contrasts, permutations=permutations)
    for name in ("effect", "ci_low", "ci_high"):
        table[name] *= np.tile(scales, len(design.contrasts))
    if untested := table["p_value"].isna().sum():
        message = f"{untested} of {len(table)} tests have no result. The column `note` says why."
        warn_user(message)
    return table[_COLUMNS]
