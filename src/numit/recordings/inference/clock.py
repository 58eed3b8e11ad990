"""What a column of times, or a counter, says: the sampling rate, and where samples are missing."""

from typing import NamedTuple

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.notes import Kind, Note

UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}


class Clock(NamedTuple):
    """`step` is in `unit`, a key of `UNITS`, or None where the file does not say."""

    step: float
    unit: str | None = None


def is_counter(values: Array) -> bool:
    """Whether these count, tell the time or number the runs, as no signal does."""
    steps = np.diff(values[np.isfinite(values)].astype(float))
    if len(steps) < 2:
        return False
    usual = np.median(steps)
    even = np.abs(steps - usual) < 1e-3 * usual
    return bool(
        even.mean() >= (0.9 if len(steps) >= 30 else 1)
        or (len(steps) >= 64 and steps.min() >= 0 and steps.max() > 0 and _is_straight(steps))
    )


def _is_straight(steps: Array) -> bool:
    """A steep drift also never falls, but its steps vary smoothly and are all different."""
    return len(np.unique(np.round(steps / steps.max(), 4))) < len(steps) / 4


def ticks(times: Array) -> tuple[float, list[int]]:
    """The usual step, and each sample before which the times jump or start again."""
    known = np.flatnonzero(np.isfinite(times))
    steps = np.diff(np.asarray(times, float)[known]) / np.diff(known)
    usual = np.quantile(steps, 0.4) if len(steps) else 0
    regular = np.abs(steps - usual) < 0.75 * usual
    if not (usual > 0 and (regular | (steps > usual) | (steps < 0)).all() and regular.mean() > 0.5):
        raise InputError("The time axis is not evenly spaced. Resample the data to a fixed rate.")
    return float(steps[regular].mean()), known[1:][~regular].tolist()


def _rounded(rate: float) -> float:
    return float(round(rate) if abs(round(rate) / rate - 1) < 2e-4 else rate)


def _evident_unit(step: float, samples: int) -> str | None:
    """Steps of 2 are a TR in seconds, or 500 Hz in milliseconds. The length may tell which."""
    hours = step * samples / 3600
    if step == 1:
        return None  # They may as well count the samples.
    if step < 0.2 or (step <= 10 and hours <= 0.75):
        return "s"
    return "ms" if 3 < hours < 3000 else None


def require_rate(given: float | None) -> None:
    if given is not None and (isinstance(given, str) or not 0 < given < np.inf):
        raise InputError(f"`sampling_rate` must be a positive number of Hz, not {given!r}.")


def agreed_rate(
    stated: float | None, clock: Clock | None, given: float | None, samples: int
) -> tuple[float, list[str]]:
    """The rate that the file states, its clock implies or the user gives, and notes on it."""
    notes: list[str] = []
    own = stated
    if clock and clock != (1, None):
        known = stated or given
        rates = {u: _rounded(1 / clock.step / UNITS[u]) for u in UNITS if clock.unit in (u, None)}
        unit = next((u for u in rates if known and abs(rates[u] / known - 1) < 0.01), None)
        unit = unit or clock.unit or _evident_unit(clock.step, samples)
        if unit is None and not known:
            raise InputError(
                f"Its times are {clock.step:g} apart, which is {rates['s']:g} Hz in seconds and "
                f"{rates['ms']:g} Hz in milliseconds. Give `sampling_rate`, in Hz."
            )
        implied = rates[unit or "s"]
        if stated and abs(implied / stated - 1) > 0.01:
            raise InputError(
                f"The sampling rates conflict: the file states {stated:g} Hz, but its `time` "
                f"implies {implied:g} Hz. Correct the one that is wrong."
            )
        if clock.unit is None and not stated and (unit != "s" or clock.step >= 0.2):
            text = f"its times have no unit, and were taken in {unit}: {implied:g} Hz"
            notes.append(Note(Kind.INFERRED_TIME_UNIT, text))
        own = stated or implied
    rate = own if given is None else given
    if rate is None:
        raise InputError(
            "It carries no sampling rate. Give `sampling_rate`, in Hz. In a config it stands under "
            "`preprocessing`."
        )
    if not 0 < rate < np.inf:
        raise InputError(f"It states a sampling rate of {rate:g} Hz. Correct that.")
    if own is not None and abs(own / rate - 1) > 0.002:
        raise InputError(
            f"The sampling rates conflict: the file says {own:g} Hz, and `sampling_rate` says "
            f"{rate:g} Hz. Leave `sampling_rate` out, or correct the file or its JSON sidecar."
        )
    return float(rate), notes
