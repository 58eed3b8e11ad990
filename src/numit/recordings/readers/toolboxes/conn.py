"""CONN's regions, for one subject and condition."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.recordings.readers.matlab import read_texts
from numit.recordings.readers.toolboxes.fields import Struct
from numit.recordings.recording import Contents, Request

_CONFOUND = re.compile(r"Grey Matter|White Matter|CSF|Effect of|QC_|scrubbing|realignment")


def _is_region(name: str, series: Array, position: Any) -> bool:
    """Tell a region, which has one column and a position, from a tissue or a covariate."""
    if series.ndim != 1 or np.size(position) != 3 or not np.isfinite(position).all():
        return False
    return not _CONFOUND.match(name)


def read_conn(struct: Struct, _: Request, __: Path) -> Contents:
    """Read the regions from the condition's first volume to its last, without the confounds.

    Volumes that were scrubbed or lie outside the condition are NaN. Each new session is a break.
    """
    names = read_texts(struct["names"]) or []
    series = {name: np.asarray(cell) for name, cell in zip(names, struct["data"], strict=True)}
    positions = dict(zip(names, struct.get("xyz", [[0, 0, 0]] * len(names)), strict=True))
    regions = [name for name in series if _is_region(name, series[name], positions[name])]
    data = np.array([series[name] for name in regions], float)

    weights = struct["conditionweights"]
    is_outside = np.ravel(weights[0] if isinstance(weights, list) else weights) <= 0
    is_censored = is_outside
    scrubbing = series.get("scrubbing", np.empty(0))
    if scrubbing.size:
        is_censored = is_outside | scrubbing.reshape(len(is_outside), -1).any(axis=1)
    data[:, is_censored] = np.nan

    first_volume, last_volume = np.flatnonzero(~is_outside)[[0, -1]]
    volumes = slice(first_volume, last_volume + 1)
    sessions = np.ravel(struct.get("data_sessions", []))[volumes]
    breaks = [(0, int(volume) + 1) for volume in np.flatnonzero(np.diff(sessions))]
    return Contents([data[:, volumes]], channels=regions, breaks=breaks)
