"""A column of times in a side file: seconds, times of day, or dates with times."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from numit.files.numbers import parse_number_column
from numit.recordings.time_base import Start
from numit.recordings.timeline import DAY_SECONDS

# Only a date in ISO order is used. In any other, day and month cannot be told apart.
CLOCK_TIME = re.compile(
    r"(?:(?P<iso>\d{4}-\d\d-\d\d)[ T]|\d+[./-]\d+[./-]\d+ )?"
    r"(?P<hours>\d\d?):(?P<minutes>\d\d):(?P<seconds>\d\d(?:[.,]\d+)?)"
    r" ?(?P<half>[ap]m)?(?:z|\+00:?00)?",
    re.IGNORECASE,
)


class Times(NamedTuple):
    """Each cell's seconds, or None. With a `start`, they count from that midnight."""

    seconds: list[float | None]
    start: Start | None = None


def _count_from_midnight(time: re.Match[str]) -> float:
    hours = int(time["hours"])
    if time["half"]:
        hours = hours % 12 + (12 if time["half"].lower() == "pm" else 0)
    return 3600 * hours + 60 * int(time["minutes"]) + float(time["seconds"].replace(",", "."))


def _parse_day(time: re.Match[str]) -> date | None:
    try:
        return date.fromisoformat(time["iso"] or "")
    except ValueError:
        return None


def parse_times(cells: Sequence[str]) -> Times:
    """Parse a column of times. Times of day that fall back by half a day have passed midnight."""
    matches = [CLOCK_TIME.fullmatch(cell) for cell in cells]
    first = next(filter(None, matches), None)
    if first is None:
        return Times(parse_number_column(cells))
    first_day = _parse_day(first)
    seconds: list[float | None] = []
    days, previous = 0, 0.0
    for match in matches:
        if match is None:
            seconds.append(None)
            continue
        time, day = _count_from_midnight(match), _parse_day(match)
        if first_day and day:
            days = (day - first_day).days
        elif time < previous - DAY_SECONDS / 2:
            days += 1
        previous = time
        seconds.append(time + days * DAY_SECONDS)
    return Times(seconds, Start(0, first_day))


def parse_durations(cells: Sequence[str]) -> list[float | None]:
    """Parse a column of durations, in seconds or as hours:minutes:seconds."""
    matches = [CLOCK_TIME.fullmatch(cell) for cell in cells]
    if any(matches):
        return [_count_from_midnight(match) if match else None for match in matches]
    return parse_number_column(cells)
