"""CONN's regions, for one subject and condition."""

import re
from pathlib import Path

import numpy as np

from numit.recordings.readers.matlab import (
    texts,
)
from numit.recordings.readers.toolboxes.fields import (
    Struct,
)
from numit.recordings.recording import Contents, Request


def read_conn(struct: Struct, _: Request, __: Path) -> Contents:
    """Regions have one column and a place. Tissues and covariates are confounds."""
    names = texts(struct["names"]) or []
    columns = {name: np.asarray(own) for name, own in zip(names, struct["data"], strict=True)}
    places = dict(zip(names, struct.get("xyz", [[0, 0, 0]] * len(names)), strict=True))
    regions = [
        name
        for name, own in columns.items()
        if own.ndim == 1 and np.size(places[name]) == 3 and np.isfinite(places[name]).all()
        if not re.match(r"Grey Matter|White Matter|CSF|Effect of|QC_|scrubbing|realignment", name)
    ]
    data = np.array([columns[name] for name in regions], float)
    weights = struct["conditionweights"]
    outside = np.ravel(weights[0] if isinstance(weights, list) else weights) <= 0
    scrubbed = columns.get("scrubbing", np.empty(0))
    data[:, outside | (scrubbed.size > 0 and scrubbed.reshape(len(outside), -1).any(axis=1))] = (
        np.nan
    )
    used = slice(*np.flatnonzero(~outside)[[0, -1]] + [0, 1])
    sessions = np.ravel(struct.get("data_sessions", []))[used]
    breaks = [(0, int(at) + 1) for at in np.flatnonzero(np.diff(sessions))]
    return Contents([data[:, used]], channels=regions, breaks=breaks)
