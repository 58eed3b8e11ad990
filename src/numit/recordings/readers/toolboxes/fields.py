"""The fields that several toolboxes' structs have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from numit.recordings.inference.clock import Clock, ticks
from numit.recordings.recording import Contents

Struct = Mapping[str, Any]


def records_in(value: Any) -> list[Struct]:
    """A struct array, of any length."""
    items = np.ravel(np.asarray(value, dtype=object)) if not isinstance(value, dict) else [value]
    return [item for item in items if isinstance(item, dict)]


def texts_under(records: Sequence[Struct], name: str) -> list[str]:
    return [own.strip() if isinstance(own := record.get(name), str) else "" for record in records]


def with_types(contents: Contents, labels: Sequence[str], types: Sequence[str]) -> Contents:
    stated = {
        label: kind
        for label, kind in zip(labels, types, strict=False)
        if kind not in ("", "unknown")
    }
    vouched = [label for label, kind in stated.items() if kind.lower() != "eeg"]
    return replace(contents, types=contents.types | stated, vouched=[*contents.vouched, *vouched])


def first_number(value: Any) -> float | None:
    return float(np.ravel(value)[0]) if value is not None and np.size(value) else None


def with_times(contents: Contents, times: Any) -> Contents:
    """`times` has a row for each trial, or one for all."""
    rows = times if isinstance(times, list) or np.ndim(times) == 2 else [times]
    clock = None
    breaks: list[tuple[int, int]] = []
    for number, (row, segment) in enumerate(zip(rows, contents.segments, strict=False)):
        if np.size(row) == segment.shape[1] > 1:
            step, jumps = ticks(np.ravel(row))
            clock, breaks = clock or Clock(step), [*breaks, *((number, jump) for jump in jumps)]
    return replace(contents, clock=clock, breaks=breaks)
