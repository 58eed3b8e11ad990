"""A hypnogram in a file of its own: EDF+ annotations, a table of spans, or a stage on each line."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from numit.errors import InputError, about, listed
from numit.files.sheets import headings_of, typed_rows
from numit.files.text import as_number, read_text, trimmed
from numit.recordings.recording import Contents, Event

_STAGE = ("stage", "description", "trial_type", "label", "annotation")
_TIMES = [
    tuple(name + unit for name in names for unit in ("", "_s", "_(s)", "_[s]", "_(sec)", "_sec"))
    for names in (("onset", "start"), ("duration",))
]
_LIKE_A_TIME = re.compile(r"onset|start|begin|time|dur|sec|min")
_USUAL_FIRST_STAGES = re.compile(r"(?i)-?\d|\?|[wu]|wake|awake|unscored|[ns]?\d|r|rem|mt|art\w*")


class Hypnogram(NamedTuple):
    """Without times of its own, its stages are `counted` from the recording's start."""

    stages: Sequence[Event]
    counted: bool = False


def _name(text: str) -> str:
    number = as_number(name := trimmed(text), decimal_comma=False)
    return str(int(number)) if number is not None and number % 1 == 0 else name


def _from_lines(path: Path) -> list[str]:
    lines = [_name(line) for line in read_text(path).strip().split("\n") if line[:1] != "#"]
    if any(re.search(r"[,;\t]|^\d+ ", line) for line in lines):
        raise InputError(
            "It has several columns. Head them `stage`, and any `onset` and `duration`."
        )
    if not lines or (lines.count(lines[0]) == 1 and not _USUAL_FIRST_STAGES.fullmatch(lines[0])):
        raise InputError("Its first line is no stage. If that is a heading, make it `stage`.")
    return lines


def _from_spans(rows: Sequence[tuple[int, dict[str, str]]]) -> list[Event]:
    onsets, stages = [as_number(row["onset"]) for _, row in rows], []
    for (number, row), onset, following in zip(rows, onsets, [*onsets[1:], None], strict=True):
        length = as_number(row.get("duration", ""))
        end = onset + length if onset is not None and length is not None else following
        if onset is None or not onset >= 0 or ("duration" in row and length is None):
            raise InputError(f"Row {number} needs its times in seconds from the recording's start.")
        if end is not None and end < onset:
            raise InputError(f"Row {number} ends before it starts. Sort the rows by `onset`.")
        stages.append(Event(_name(row["stage"]), 0, onset, math.inf if end is None else end))
    return stages


def read_hypnogram(path: Path, seconds: float) -> Hypnogram:
    """`seconds` is the length of each stage, where the file gives no times."""
    if not path.is_file():
        raise InputError("There is no such hypnogram. Correct its path.")
    if path.suffix.lower() in (".edf", ".bdf", ".fif"):
        import mne

        with mne.utils.use_log_level("error"):
            marks = mne.read_annotations(path)
        spans = zip(marks.description, marks.onset, marks.onset + marks.duration, strict=True)
        return Hypnogram(
            [Event(str(name), 0, float(start), float(stop)) for name, start, stop in spans]
        )
    rows = None
    with suppress(InputError):
        rows = typed_rows(path, [_STAGE], _TIMES)
    if rows and "onset" in rows[0][1]:
        return Hypnogram(_from_spans(rows))
    if rows and (times := list(filter(_LIKE_A_TIME.search, headings_of(path, [_STAGE])))):
        raise InputError(
            f"It has {listed(times)}, and no `onset`. Give that in seconds from the recording's "
            "start, or remove the times if each row is one epoch from there."
        )
    # An empty row is a stage that was not scored, and keeps its time.
    names = (
        {n - rows[0][0]: _name(row["stage"]) for n, row in rows}
        if rows
        else dict(enumerate(_from_lines(path)))
    )
    return Hypnogram(
        [Event(name, 0, n * seconds, (n + 1) * seconds) for n, name in names.items()], True
    )


def _started(path: Path | None) -> bytes | None:
    if path is None or path.suffix.lower() not in (".edf", ".bdf"):
        return None
    with path.open("rb") as file:
        return file.read(184)[176:]


def with_hypnogram(
    contents: Contents, recording: Path | None, path: Path, seconds: float
) -> Contents:
    """Its stages take the place of the recording's own events."""
    with about(path):
        stages, counted = read_hypnogram(path, seconds)
        if len(contents.segments) > 1 or not stages:
            raise InputError("A hypnogram needs stages, and one continuous recording to lie along.")
        if None not in (starts := (_started(recording), _started(path))) and len(set(starts)) > 1:
            raise InputError(
                "Its header starts at another time than the recording's. Save it as a table whose "
                "`onset` counts from the recording's start."
            )
        length = contents.segments[0].shape[1] / (contents.sampling_rate or 1)
        last = max(stage.stop if stage.stop < math.inf else stage.start for stage in stages)
        both = f"it reaches {last:g} s, and the recording {length:g} s"
        # Spans may leave some of the night unscored, but not so much as minutes for seconds would.
        is_off = abs(last - length) > max(seconds, 0.1 * length)
        is_late = max(stage.start for stage in stages) > 1.1 * length
        if is_off if counted else is_late or 0 < last < length / 15:
            remedy = "Check `hypnogram_seconds`" if counted else "Give its times in seconds"
            raise InputError(
                f"It does not fit: {both}. {remedy}, and that the two belong together."
            )
    is_apart = abs(last - length) >= seconds if counted else last < length / 2
    cautions = [f"its hypnogram was taken to start with it, though {both}"] * is_apart
    if contents.breaks:
        cautions.append("it has breaks, after which its hypnogram may be out of step")
    inside = [
        stage for stage in stages if (length - stage.start) * (contents.sampling_rate or 1) > 2
    ]
    return replace(contents, events=inside, picked=False, cautions=[*contents.cautions, *cautions])
