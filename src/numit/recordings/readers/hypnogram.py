"""A hypnogram in a file of its own: EDF+ annotations, a table of spans, or a stage on each line."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from numit.errors import InputError, prefix_errors, quote_names
from numit.files.sheets import read_headings, read_sheet_rows
from numit.files.text import parse_number, read_text, trim_spaces
from numit.recordings.recording import Contents, Event

# The headings that a column may have. Rows are keyed by the first.
_STAGE_HEADINGS = ("stage", "description", "trial_type", "label", "annotation")
_UNIT_SUFFIXES = ("", "_s", "_(s)", "_[s]", "_(sec)", "_sec")
_ONSET_HEADINGS = tuple(name + unit for name in ("onset", "start") for unit in _UNIT_SUFFIXES)
_DURATION_HEADINGS = tuple("duration" + unit for unit in _UNIT_SUFFIXES)
_LIKE_A_TIME = re.compile(r"onset|start|begin|time|dur|sec|min")
_USUAL_FIRST_STAGES = re.compile(r"(?i)-?\d|\?|[wu]|wake|awake|unscored|[ns]?\d|r|rem|mt|art\w*")
_EDF_START_TIME = slice(176, 184)

# How well a hypnogram must fit, against the length of the recording.
_MAX_COUNTED_MISMATCH = 0.1
_LATEST_ONSET = 1.1
# Spans may leave some of the night unscored, but not so much as minutes for seconds would.
_MAX_SHORTFALL_FACTOR = 15
_MIN_STAGE_SAMPLES = 2  # A stage must start more than this many samples before the end.


class Hypnogram(NamedTuple):
    """Sleep stages in seconds, which are counted from the start if their file gives no times."""

    stages: Sequence[Event]
    is_counted: bool = False


def _normalise_stage(text: str) -> str:
    """Return a stage's name, with a whole number such as 2.0 written as 2."""
    name = trim_spaces(text)
    number = parse_number(name, decimal_comma=False)
    return str(int(number)) if number is not None and number % 1 == 0 else name


def _read_stage_lines(path: Path) -> list[str]:
    """Read a file that has one stage on each line, and no heading."""
    lines = read_text(path).strip().split("\n")
    names = [_normalise_stage(line) for line in lines if not line.startswith("#")]
    if any(re.search(r"[,;\t]|^\d+ ", name) for name in names):
        raise InputError(
            "It has several columns. Head them `stage`, and any `onset` and `duration`."
        )
    if not names or (names.count(names[0]) == 1 and not _USUAL_FIRST_STAGES.fullmatch(names[0])):
        raise InputError("Its first line is no stage. If that is a heading, make it `stage`.")
    return names


def _parse_spans(rows: Sequence[tuple[int, dict[str, str]]]) -> list[Event]:
    """Return the stages of a table with onsets. Without a duration, one lasts until the next."""
    onsets = [parse_number(row["onset"]) for _, row in rows]
    next_onsets = [*onsets[1:], None]
    stages = []
    for (number, row), onset, next_onset in zip(rows, onsets, next_onsets, strict=True):
        duration = parse_number(row.get("duration", ""))
        # `not >=` refuses NaN too.
        if onset is None or not onset >= 0 or ("duration" in row and duration is None):
            raise InputError(f"Row {number} needs its times in seconds from the recording's start.")
        end = next_onset if duration is None else onset + duration
        if end is None:
            end = math.inf
        if end < onset:
            raise InputError(f"Row {number} ends before it starts. Sort the rows by `onset`.")
        stages.append(Event(_normalise_stage(row["stage"]), 0, onset, end))
    return stages


def _read_annotated_stages(path: Path) -> list[Event]:
    """Read the annotations of an EDF, BDF or FIF file as stages."""
    import mne

    with mne.utils.use_log_level("error"):
        annotations = mne.read_annotations(path)
    stops = annotations.onset + annotations.duration
    spans = zip(annotations.description, annotations.onset, stops, strict=True)
    return [Event(str(name), 0, float(start), float(stop)) for name, start, stop in spans]


def read_hypnogram(path: Path, stage_seconds: float) -> Hypnogram:
    """Read a hypnogram. Where the file gives no times, each stage lasts `stage_seconds`."""
    if not path.is_file():
        raise InputError("There is no such hypnogram. Correct its path.")
    if path.suffix.lower() in (".edf", ".bdf", ".fif"):
        return Hypnogram(_read_annotated_stages(path))
    rows = None
    with suppress(InputError):  # Without a heading for the stages, it is read line by line.
        rows = read_sheet_rows(path, [_STAGE_HEADINGS], [_ONSET_HEADINGS, _DURATION_HEADINGS])

    if rows:
        first_number, first_row = rows[0]
        if "onset" in first_row:
            return Hypnogram(_parse_spans(rows))
        time_headings = list(filter(_LIKE_A_TIME.search, read_headings(path, [_STAGE_HEADINGS])))
        if time_headings:
            raise InputError(
                f"It has {quote_names(time_headings)}, and no `onset`. Give that in seconds from "
                "the recording's start, or remove the times if each row is one epoch from there."
            )
        # An empty row is a stage that was not scored, and keeps its time.
        names = {number - first_number: _normalise_stage(row["stage"]) for number, row in rows}
    else:
        names = dict(enumerate(_read_stage_lines(path)))
    stages = [
        Event(name, 0, epoch * stage_seconds, (epoch + 1) * stage_seconds)
        for epoch, name in names.items()
    ]
    return Hypnogram(stages, is_counted=True)


def _read_start_time(path: Path | None) -> bytes | None:
    """Return the time of day in an EDF or BDF header, or None for any other source."""
    if path is None or path.suffix.lower() not in (".edf", ".bdf"):
        return None
    with path.open("rb") as file:
        return file.read(_EDF_START_TIME.stop)[_EDF_START_TIME]


def _require_same_start(recording_path: Path | None, hypnogram_path: Path) -> None:
    """Refuse a hypnogram whose header states another start than the recording's does."""
    recording_start = _read_start_time(recording_path)
    hypnogram_start = _read_start_time(hypnogram_path)
    if None not in (recording_start, hypnogram_start) and recording_start != hypnogram_start:
        raise InputError(
            "Its header starts at another time than the recording's. Save it as a table whose "
            "`onset` counts from the recording's start."
        )


def _check_fit(hypnogram: Hypnogram, duration: float, stage_seconds: float) -> list[str]:
    """Refuse a hypnogram far from the recording's `duration`, and caution of a lesser gap."""
    end = max(stage.stop if stage.stop < math.inf else stage.start for stage in hypnogram.stages)
    if hypnogram.is_counted:
        mismatch = abs(end - duration)
        is_misfit = mismatch > max(stage_seconds, _MAX_COUNTED_MISMATCH * duration)
        is_doubtful = mismatch >= stage_seconds
        remedy = "Check `hypnogram_seconds`"
    else:
        is_late = max(stage.start for stage in hypnogram.stages) > _LATEST_ONSET * duration
        is_misfit = is_late or 0 < end < duration / _MAX_SHORTFALL_FACTOR
        is_doubtful = end < duration / 2
        remedy = "Give its times in seconds"

    lengths = f"it reaches {end:g} s, and the recording {duration:g} s"
    if is_misfit:
        raise InputError(f"It does not fit: {lengths}. {remedy}, and that the two belong together.")
    return [f"its hypnogram was taken to start with it, though {lengths}"] if is_doubtful else []


def apply_hypnogram(
    contents: Contents, recording_path: Path | None, hypnogram_path: Path, stage_seconds: float
) -> Contents:
    """Replace a continuous recording's events by the stages of its hypnogram."""
    rate = contents.sampling_rate or 1
    with prefix_errors(hypnogram_path):
        hypnogram = read_hypnogram(hypnogram_path, stage_seconds)
        if len(contents.segments) > 1 or not hypnogram.stages:
            raise InputError("A hypnogram needs stages, and one continuous recording to lie along.")
        _require_same_start(recording_path, hypnogram_path)
        duration = contents.segments[0].shape[1] / rate
        cautions = _check_fit(hypnogram, duration, stage_seconds)
    if contents.breaks:
        cautions.append("it has breaks, after which its hypnogram may be out of step")
    stages = [
        stage for stage in hypnogram.stages if (duration - stage.start) * rate > _MIN_STAGE_SAMPLES
    ]
    return replace(contents, events=stages, picked=False, cautions=[*contents.cautions, *cautions])
