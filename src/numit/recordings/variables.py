"""Files of named variables: MATLAB (FieldTrip structs, cell arrays, arrays) and NumPy."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError, listed, suggestion
from numit.recordings.axes import as_segments, rate_from_times
from numit.recordings.indexing import follow
from numit.recordings.recording import Contents

_RATE_NAMES = ("fsample", "sampling_rate", "sfreq", "srate", "fs")
_LABEL_NAMES = ("label", "labels", "channels", "ch_names", "regions")
_TIME_NAMES = ("time", "times")
_BOOKKEEPING = ("__", "cfg", "hdr", "grad", "elec", "trialinfo", "sampleinfo")
_NOT_BRAIN_TYPES = ("ref", "trig", "stim", "ecg", "eog", "emg", "headloc", "clock", "adc", "misc")


@dataclass(frozen=True)
class _Candidate:
    """Something that could be the signals, with the variables that lie beside it."""

    data: Any
    beside: Mapping[str, Any]
    fieldtrip: bool = False

    @property
    def size(self) -> int:
        if isinstance(self.data, list) or np.asarray(self.data).dtype == object:
            return sum(map(np.size, self.data if isinstance(self.data, list) else self.data.flat))
        return np.size(self.data)

    def find(self, names: Sequence[str]) -> Any:
        by_lower_case = {name.lower(): value for name, value in self.beside.items()}
        found = (by_lower_case[name] for name in names if name in by_lower_case)
        return next((value for value in found if isinstance(value, list) or np.size(value)), None)


def _is_numeric(value: Any, dimensions: tuple[int, ...]) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim in dimensions


def _is_table_of_signals(value: Any) -> bool:
    if not (isinstance(value, np.ndarray) and value.dtype == object):
        return False
    return any(isinstance(cell, dict) or _is_numeric(cell, (2, 3)) for cell in value.flat)


def _candidates(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, _Candidate]]:
    for name, value in variables.items():
        if name.startswith(_BOOKKEEPING) or name.lower() in _TIME_NAMES:
            continue
        if isinstance(value, dict) and "trial" in value:
            yield prefix + name, _Candidate(value["trial"], value, fieldtrip=True)
        elif isinstance(value, dict):
            yield from _candidates(value, f"{prefix}{name}.")
        elif isinstance(value, list) and any(_is_numeric(cell, (2,)) for cell in value):
            yield prefix + name, _Candidate(value, variables)
        elif isinstance(value, list):
            cells = {f"{name}{{{number}}}": cell for number, cell in enumerate(value, start=1)}
            yield from _candidates(cells, prefix)
        elif _is_numeric(value, tuple(range(2, 9))) or _is_table_of_signals(value):
            yield prefix + name, _Candidate(value, variables, fieldtrip=name == "trial")


def _choose(variables: Mapping[str, Any], wanted: str | None) -> _Candidate:
    found = dict(_candidates(variables))
    if not found:
        names = [name for name in variables if not name.startswith("__")]
        raise InputError(
            f"None of the variables ({listed(names)}) is a FieldTrip struct, a cell array of "
            "matrices, or a real-valued array of two or three axes. Save the signals as one."
        )
    if wanted is not None:
        if wanted not in found:
            raise InputError(f"`variable` {wanted!r} holds no signals: {suggestion(wanted, found)}")
        return found[wanted]
    # A small plain array beside a large one is bookkeeping, such as events or positions.
    largest = max(candidate.size for candidate in found.values())
    rivals = sorted(
        name
        for name, candidate in found.items()
        if candidate.fieldtrip or isinstance(candidate.data, list) or candidate.size > largest / 10
    )
    if len(rivals) > 1:
        raise InputError(
            f"Several variables could be the signals: {listed(rivals)}. Choose one with `variable`."
        )
    return found[rivals[0]]


def _texts(value: Any) -> list[str] | None:
    items = np.ravel(np.asarray(value, dtype=object)).tolist()
    return [item.strip() for item in items] if all(isinstance(i, str) for i in items) else None


def _sampling_rate(candidate: _Candidate, n_samples: int) -> float | None:
    stated, times = candidate.find(_RATE_NAMES), candidate.find(_TIME_NAMES)
    rate = None if stated is None else float(np.ravel(stated)[0])
    if isinstance(times, list) or np.ndim(times) == 2:
        times = times[0] if len(times) != n_samples or np.ndim(times[0]) else times
    if np.size(times) != n_samples or n_samples < 2 or (rate and not candidate.fieldtrip):
        return rate
    implied = rate_from_times(np.ravel(times))
    if rate and abs(implied / rate - 1) > 0.01:
        raise InputError(
            f"The sampling rates conflict: `fsample` is {rate:g} Hz, but `time` implies "
            f"{implied:g} Hz. Correct the one that is wrong."
        )
    return rate or implied


def _not_brain(struct: Mapping[str, Any]) -> dict[str, str]:
    """Channels that FieldTrip's header or sensor description gives another type."""
    reasons = {}
    for part in (struct.get(name) for name in ("hdr", "grad", "elec")):
        if isinstance(part, dict):
            labels, kinds = _texts(part.get("label")) or [], _texts(part.get("chantype")) or []
            for label, kind in zip(labels, kinds, strict=False):
                if any(word in kind.lower() for word in _NOT_BRAIN_TYPES):
                    reasons[label] = f"type {kind}"
    return reasons


def _picked(variables: Mapping[str, Any], variable: str | None, part: str) -> _Candidate:
    if part[0] in "{([":
        # The indices apply to the variable that holds the most.
        sizes = {name: found.size for name, found in _candidates(variables)}
        owners = {re.split(r"[.{]", n)[0] for n in sizes if sizes[n] > max(sizes.values()) / 10}
        if variable is None and len(owners) != 1:
            raise InputError(f"Name the variable before the indices: {listed(sorted(owners))}.")
        part = (variable or owners.pop()) + part
    name, value, around = follow(variables, part)
    found = _choose({name: value}, None)
    if isinstance(value, dict):
        return replace(found, beside=around | dict(found.beside))
    return replace(found, beside=around, fieldtrip=name == "trial")


def read_variables(
    variables: Mapping[str, Any],
    variable: str | None,
    part: str | None,
    axes: Sequence[str] | None,
    matlab: bool,
) -> Contents:
    if part and part.isdigit() and not matlab:
        part = f"[{part}]"
    candidate = _picked(variables, variable, part) if part else _choose(variables, variable)
    if isinstance(many := candidate.data, np.ndarray) and (many.dtype == object or many.ndim > 3):
        first = ",".join("1" * many.ndim)
        example = f"{{{first}}}" if many.dtype == object else "(:,:,1,1)" if matlab else "[0]"
        raise InputError(
            f"It holds many recordings, in an array of shape {many.shape}. Pick one with "
            f"`file_part`, such as '{example}'."
        )
    data, labels = candidate.data, _texts(candidate.find(_LABEL_NAMES))
    for number, cell in enumerate(data if isinstance(data, list) else [data], start=1):
        if not _is_numeric(cell, (2,) if isinstance(data, list) else (2, 3)):
            raise InputError(
                f"Trial {number} is not a matrix of channels and samples: its shape is "
                f"{np.shape(cell)}. Remove empty trials, and keep at least two channels."
            )
    if candidate.fieldtrip and axes is None:
        axes = ("epoch", "channel", "sample")
    segments, notes = as_segments(data, axes, len(labels) if labels else None, matlab=matlab)
    if labels and not candidate.fieldtrip and len(labels) != len(segments[0]):
        labels = None  # They label something else, such as the epochs.
    return Contents(
        segments,
        _sampling_rate(candidate, segments[0].shape[1]),
        labels,
        epoched=len(segments) > 1,
        not_brain=_not_brain(candidate.beside),
        notes=notes,
    )


def load_numpy(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            loaded = np.load(file, allow_pickle=False)
            return {"array": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    except ValueError as error:
        if "pickle" not in str(error):
            raise
        raise InputError(
            "It holds pickled Python objects, which could run code, so numit does not open it. "
            "Save plain arrays of numbers or strings."
        ) from None
