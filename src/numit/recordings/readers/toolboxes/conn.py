"""CONN's regions, for one subject and one condition or all."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, quote_names
from numit.recordings.readers.matlab import read_texts
from numit.recordings.readers.toolboxes.fields import Struct
from numit.recordings.recording import Contents, Request

_CONFOUND = re.compile(r"Grey Matter|White Matter|CSF|Effect of|QC_|scrubbing|realignment")
# The fourth and fifth of a condition's weights number each scan in its session and in its block.
_SCAN_NUMBERS = slice(3, 5)


def _is_region(name: str, series: Array, position: Any) -> bool:
    """Tell a region, which has one column and a position, from a tissue or a covariate."""
    if series.ndim != 1 or np.size(position) != 3 or not np.isfinite(position).all():
        return False
    return not _CONFOUND.match(name)


def _list_conditions(weights: Any) -> list[list[Array]]:
    """Return each condition's series of weights, however deep in cells they lie."""
    if not isinstance(weights, list):
        return [[np.ravel(weights)]] if np.size(weights) else []
    if any(isinstance(cell, list) for cell in weights):
        return [condition for cell in weights for condition in _list_conditions(cell)]
    return [[np.ravel(cell) for cell in weights]] if weights else []


def _find_joins(struct: Struct, volume_count: int) -> Array:
    """Tell of each volume but the first whether it starts another session or block."""
    is_join = np.zeros(volume_count - 1, bool)
    sessions = np.ravel(struct.get("data_sessions", []))
    if sessions.size:
        is_join |= np.diff(sessions) != 0
    if "conditionweights" in struct:
        conditions = _list_conditions(struct["conditionweights"])
    else:  # No scan is cut out of the file of all conditions, so only its sessions are joined.
        conditions = [] if sessions.size else _list_conditions(struct["conditionsweights"])
    for weights in conditions:
        for numbers in weights[_SCAN_NUMBERS]:
            is_numbered = (numbers[:-1] > 0) & (numbers[1:] > 0)
            is_join |= is_numbered & (np.diff(numbers) != 1)
    return is_join


def _note_conditions(struct: Struct) -> list[str]:
    """Say so if the file is CONN's of all conditions."""
    if "conditionweights" in struct:
        return []
    names = read_texts(struct.get("conditionsnames", [])) or []
    listed = f" ({quote_names(names)})" if names else ""
    return [f"it is CONN's file of all conditions{listed}, so the scans of all were read"]


def read_conn(struct: Struct, _: Request, __: Path) -> Contents:
    """Read the regions from the condition's first volume to its last, without the confounds.

    Volumes that were scrubbed or lie outside the condition are NaN. Each new session or block is
    a break. `Condition000` has no condition of its own, and is read whole.
    """
    names = read_texts(struct["names"]) or []
    series = [np.asarray(cell) for cell in struct["data"]]
    positions = struct.get("xyz", [[0, 0, 0]] * len(names))
    entries = zip(names, series, positions, strict=True)
    rows = [row for row, entry in enumerate(entries) if _is_region(*entry)]
    if not rows:
        raise InputError("This file of CONN has only tissues and covariates. Add an atlas in CONN.")
    data = np.array([series[row] for row in rows], float)

    is_outside = np.zeros(data.shape[1], bool)
    if "conditionweights" in struct:
        conditions = _list_conditions(struct["conditionweights"])
        is_outside = conditions[0][0] <= 0 if conditions else ~is_outside
    if is_outside.all():
        raise InputError(
            "CONN's `conditionweights` give this condition no scan. Leave the file out of the list."
        )
    is_censored = is_outside
    scrubbing = series[names.index("scrubbing")] if "scrubbing" in names else np.empty(0)
    if scrubbing.size:
        is_censored = is_outside | scrubbing.reshape(len(is_outside), -1).any(axis=1)
    data[:, is_censored] = np.nan

    first_volume, last_volume = np.flatnonzero(~is_outside)[[0, -1]]
    is_join = _find_joins(struct, len(is_outside))[first_volume:last_volume]
    return Contents(
        [data[:, first_volume : last_volume + 1]],
        channels=[names[row] for row in rows],
        breaks=[(0, int(volume) + 1) for volume in np.flatnonzero(is_join)],
        notes=_note_conditions(struct),
    )
