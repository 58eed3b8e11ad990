"""One recording among several in a file: the events of one name, or a range of time."""

import re
from typing import NamedTuple

import numpy as np

from numit.errors import InputError, listed, suggestion
from numit.recordings.recording import Contents, Event, Stretch

_NUMBER = r"\d+(?:[.,]\d+)?"
_TIMES = re.compile(
    rf"(?:^|[\s;]+)({_NUMBER})\s*s?\s*(?:-|\N{{EN DASH}}|to)\s*({_NUMBER})\s*(s|sec|ms|min)$"
)
# Between the names of events that are pooled.
JOINER = " + "
_SECONDS = {"s": 1, "sec": 1, "ms": 0.001, "min": 60}


class Part(NamedTuple):
    """`name` is a variable with its indices, or an event. `seconds` is (start, stop)."""

    name: str | None = None
    seconds: tuple[float, float] | None = None


def parsed(part: str | int | None) -> Part:
    text = "" if part is None else str(part).strip()
    if not (times := _TIMES.search(text)):
        return Part(text or None)
    start, stop = (float(time.replace(",", ".")) * _SECONDS[times[3]] for time in times.group(1, 2))
    if stop <= start:
        raise InputError(f"The time range {times[0].strip()!r} is empty. Give the start first.")
    return Part(text[: times.start()] or None, (start, stop))


def _events(contents: Contents, name: str) -> list[Event]:
    # As in MNE, "left" also picks "auditory/left".
    return [e for e in contents.events if name == e.name] or [
        e for e in contents.events if set(name.split("/")) <= set(e.name.split("/"))
    ]


def _labels(contents: Contents, name: str) -> list[str]:
    return [name] if _events(contents, name) else list(map(str.strip, name.split(JOINER)))


def on_absent_labels(contents: Contents, name: str | None) -> list[str]:
    absent = [label for label in _labels(contents, name or "") if not _events(contents, label)]
    return [f"it has no event {listed(absent)}, so the others are pooled alone"] * bool(
        name and absent
    )


def _named(contents: Contents, name: str, rate: float, is_timed: bool) -> list[Stretch]:
    events = {event for label in _labels(contents, name) for event in _events(contents, label)}
    if not events:
        known = list(dict.fromkeys(event.name for event in contents.events))
        advice = suggestion(name, known) if known else "it has none."
        raise InputError(
            f"There is no event or annotation {name!r}: {advice} A `file_part` may also be a "
            "time range with its unit, such as '10-70 s'."
        )
    stretches: list[Stretch] = []
    for _, segment, onset, end in sorted(events, key=lambda event: event[1:]):
        start = max(round(onset * rate), 0)
        # A range of time may count from a marker, which does not say where it ends.
        end = np.inf if is_timed and (end - onset) * rate < 2 else end
        stop = round(min(end * rate, contents.segments[segment].shape[1]))
        if stop - start < 2:
            raise InputError(
                f"The annotation {name!r} at {onset:g} s has no duration, so it does not say "
                "where its part ends. Give a time range, such as '10-70 s'."
            )
        if (
            stretches
            and stretches[-1].segment == segment
            and end < np.inf
            and start <= stretches[-1].stop
        ):
            start, stop = stretches[-1].start, max(stretches.pop().stop, stop)
        stretches.append(Stretch(segment, start, stop))
    return stretches


def _timed(stretches: list[Stretch], seconds: tuple[float, float], rate: float) -> list[Stretch]:
    if len(stretches) > 1:
        raise InputError(
            f"A time range needs one continuous recording, and here are {len(stretches)} pieces. "
            "Use `crop_start` and `crop_stop` to keep some seconds of each."
        )
    ((segment, first, last),) = stretches
    start, stop = (first + round(time * rate) for time in seconds)
    if stop > last:
        raise InputError(
            f"The time range ends at {seconds[1]:g} s, but there are only "
            f"{(last - first) / rate:g} s. Correct the range."
        )
    return [Stretch(segment, start, stop)]


def stretches_of(contents: Contents, part: Part, rate: float) -> list[Stretch]:
    """The samples that belong to the part."""
    stretches = [Stretch(at, 0, segment.shape[1]) for at, segment in enumerate(contents.segments)]
    if part.name is not None:
        stretches = _named(contents, part.name, rate, part.seconds is not None)
    return _timed(stretches, part.seconds, rate) if part.seconds else stretches
