"""Finding the signals among the named variables of a MATLAB or NumPy file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError, listed, suggestion
from numit.recordings.inference.axes import as_segments
from numit.recordings.inference.clock import Clock, ticks
from numit.recordings.inference.impostors import refuse_a_matrix
from numit.recordings.readers.indexing import follow
from numit.recordings.readers.matlab import (
    LABEL_NAMES,
    RATE_NAMES,
    TIME_NAMES,
    find,
    is_numeric,
    require_matrices,
    texts,
)
from numit.recordings.readers.toolboxes.structs import reader_of
from numit.recordings.recording import Contents, Request

_BOOKKEEPING = re.compile(r"__.*|cfg.*|hdr|grad|elec|trialinfo|sampleinfo|times?(_ms)?", re.I)


@dataclass(frozen=True)
class _Candidate:
    """Something that could be the signals, with the variables that lie beside it."""

    data: Any
    beside: Mapping[str, Any]

    @property
    def size(self) -> int:
        """A struct or a cell array counts as large, since it is never mere bookkeeping."""
        is_plain = isinstance(self.data, np.ndarray) and self.data.dtype != object
        return self.data.size if is_plain else 0


def _holds_signals(value: Any) -> bool:
    if isinstance(value, list):
        return any(is_numeric(cell, (2,)) for cell in value)
    if isinstance(value, np.ndarray) and value.dtype == object:
        return any(isinstance(cell, dict) or is_numeric(cell, (2, 3)) for cell in value.flat)
    return is_numeric(value, tuple(range(2, 9)))


def _candidates(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, _Candidate]]:
    for name, value in variables.items():
        if reader_of(value) or (not _BOOKKEEPING.fullmatch(name) and _holds_signals(value)):
            yield prefix + name, _Candidate(value, variables)
        elif isinstance(value, dict) and not _BOOKKEEPING.fullmatch(name):
            yield from _candidates(value, f"{prefix}{name}.")
        elif isinstance(value, list) and not _BOOKKEEPING.fullmatch(name):
            cells = {f"{name}{{{number}}}": cell for number, cell in enumerate(value, start=1)}
            yield from _candidates(cells, prefix)


def _rivals(variables: Mapping[str, Any]) -> dict[str, _Candidate]:
    """A small plain array beside larger signals is bookkeeping, such as events or positions."""
    found = dict(_candidates(variables))
    largest = max((_numbers_in(candidate.data) for candidate in found.values()), default=0)
    return {name: own for name, own in found.items() if not 0 < own.size <= largest / 10}


def _numbers_in(value: Any) -> int:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.size
    if isinstance(value, dict | list | np.ndarray):
        inner = value.values() if isinstance(value, dict) else getattr(value, "flat", value)
        return sum(map(_numbers_in, inner))
    return 0


def _choose(variables: Mapping[str, Any]) -> _Candidate:
    if reader_of(variables):
        return _Candidate(variables, {})
    rivals = _rivals(variables)
    if not rivals:
        names = [name for name in variables if not name.startswith("__")]
        raise InputError(
            f"None of the variables ({listed(names)}) is a FieldTrip struct, a cell array of "
            "matrices, or a real-valued array of two or three axes. Save the signals as one."
        )
    if len(rivals) > 1:
        raise InputError(
            f"Several variables could be the signals: {listed(sorted(rivals))}. Choose one with "
            "`variable`."
        )
    return rivals.popitem()[1]


def _picked(variables: Mapping[str, Any], variable: str | None, part: str) -> _Candidate:
    if part[0] in "{([":
        owners = {re.split(r"[.{]", name)[0] for name in _rivals(variables)}
        if variable is None and len(owners) != 1:
            raise InputError(f"Name the variable before the indices: {listed(sorted(owners))}.")
        part = (variable or owners.pop()) + part
    name, value, around = follow(variables, part)
    if name == "trial" and not isinstance(value, dict):
        return _Candidate(around | {"trial": value}, {})
    found = _choose({name if reader_of(value) else "the part": value})
    return _Candidate(found.data, around | dict(found.beside))


def _named(variables: Mapping[str, Any], wanted: str) -> _Candidate:
    found = dict(_candidates(variables))
    if wanted in found and not (wanted in variables and reader_of(variables)):
        return found[wanted]
    if reader_of(variables) and wanted in ("trial", "data", "F"):
        return _Candidate(variables, {})
    if wanted not in found and re.split(r"\W", wanted)[0] not in variables:
        raise InputError(f"`variable` {wanted!r} holds no signals: {suggestion(wanted, found)}")
    return _picked(variables, None, wanted)


def _stated_rate(candidate: _Candidate) -> float | None:
    for names, inverse in ((RATE_NAMES, False), (("tr",), True)):
        value = find(candidate.beside, names)[1]
        if np.asarray(value).dtype.kind in "fiu" and (np.size(value) == 1 or not inverse):
            number = float(np.ravel(value)[0])
            cell = candidate.data[0] if isinstance(candidate.data, list) else candidate.data
            if inverse and number > 10 and number in np.shape(cell):
                return None  # After [TR, N] = size(ts), it counts the volumes.
            # No scanner takes 50 s for a volume, so such a TR is in milliseconds.
            return (1000 if number > 50 else 1) / number if inverse and number > 0 else number
    return None


def _plain(candidate: _Candidate, request: Request, matlab: bool) -> Contents:
    data, labels = candidate.data, texts(find(candidate.beside, LABEL_NAMES)[1])
    if isinstance(data, np.ndarray) and (data.dtype == object or data.ndim > 3):
        first = ",".join("1" * data.ndim)
        example = f"{{{first}}}" if data.dtype == object else "(:,:,1,1)" if matlab else "[0]"
        raise InputError(
            f"It holds many recordings, in an array of shape {data.shape}. Pick one with "
            f"`file_part`, such as '{example}'."
        )
    require_matrices(data)
    for matrix in data if isinstance(data, list) else [data]:
        refuse_a_matrix(matrix)
    rate, (time_name, times) = _stated_rate(candidate), find(candidate.beside, TIME_NAMES)
    if isinstance(times, list) or min(np.shape(times) + (1,) * (np.ndim(times) < 2)) > 1:
        times = times[0]
    sizes = {"channel": len(labels or ()), "sample": np.size(times) if time_name else 0}
    segments, notes = as_segments(data, request.axes, sizes, rate or request.rate, matlab=matlab)
    if labels and len(labels) != len(segments[0]):
        labels = None  # They label something else, such as the epochs.
    clock, breaks, cautions = None, [], []
    if np.size(times) == segments[0].shape[1] > 1:
        step, jumps = ticks(np.ravel(times))
        clock = None if rate else Clock(step, "ms" if time_name.endswith("ms") else None)
        # The times may also count the samples.
        if rate and not np.isclose(step * rate, [1, 1e3, 1e6, rate], rtol=0.01).any():
            cautions.append(
                f"it was read at its stated {rate:g} Hz, but its times are {step:g} apart"
            )
        breaks = [(at, jump) for at in range(len(segments)) for jump in jumps]
    return Contents(
        segments,
        rate,
        labels,
        epoched=len(segments) > 1,
        notes=notes,
        clock=clock,
        breaks=breaks,
        cautions=cautions,
    )


def read_variables(variables: Mapping[str, Any], path: Path, request: Request) -> Contents:
    matlab, part = path.suffix.lower() == ".mat", request.part
    variable = None if path.suffix.lower() == ".npy" else request.variable
    part = f"[{part}]" if part and part.isdigit() and not matlab else part
    # A toolbox's struct may have events, one of which the part names.
    structs = filter(reader_of, (variables, *variables.values()))
    is_event = any("trial" not in own or "trialinfo" in own for own in structs) and bool(
        part and not re.search(r"[{(\[]", part) and part.split(".")[0] not in variables
    )
    if part and not is_event:
        candidate = _picked(variables, variable, part)
    else:
        candidate = _choose(variables) if variable is None else _named(variables, variable)
    read = reader_of(candidate.data)
    contents = read(candidate.data, request, path) if read else _plain(candidate, request, matlab)
    return replace(contents, picked=not is_event)


def load_hdf5(path: Path) -> dict[str, Any]:
    """Datasets and attributes alike, with a group as a struct."""
    import h5py

    def loaded(node: Any) -> Any:
        if isinstance(node, h5py.Dataset):
            return node.asstr()[()] if h5py.check_string_dtype(node.dtype) else node[()]
        inherited = {k: v for inner in node.values() for k, v in inner.attrs.items()}
        return inherited | dict(node.attrs) | {name: loaded(inner) for name, inner in node.items()}

    with h5py.File(path) as file:
        return loaded(file)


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
