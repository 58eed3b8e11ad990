"""Checking the sampling rate in use against all else that states one, and against plain sense."""

import re
from collections.abc import Iterator
from pathlib import Path

from numit.recordings.inference.references import has_scalp_names
from numit.recordings.inference.time_axis import SLOW_RATE
from numit.recordings.recording import Contents, RateStatement
from numit.settings.repetition_time import LONGEST_TR_SECONDS

# A sidecar or a name may give a rounded rate.
_TOLERANCE = 0.01
# A bare number of hertz in a name may be a filter or a stimulus, so a rate needs its label.
_RATE_IN_NAME = re.compile(r"(?i)(?<![a-z])(?:fs|sr|srate|sfreq)[-_=]?(\d{2,5})(?:hz)?(?![a-z\d])")
_TR_IN_NAME = re.compile(r"(?<![A-Za-z])(?:TR|tr)[-_=]?(\d+(?:[.p]\d+)?)(ms|s)?(?![A-Za-z\d])")
_FMRI_NAME = re.compile(r"(?i)_bold\b|\.nii\b|\.netts$")
_SHORTEST_TR_IN_MS = 100


def read_rate_in_name(path: Path) -> list[RateStatement]:
    """Return the rate that a file's name gives, as in rest_fs250 or rest_TR2s, if it does."""
    if rate := _RATE_IN_NAME.search(path.stem):
        return [RateStatement("its name", float(rate[1]))]
    repetition = _TR_IN_NAME.search(path.stem)
    if not repetition:
        return []
    value = float(repetition[1].replace("p", "."))
    # A bare whole number, as in tr2, may count trials.
    is_in_ms = repetition[2] == "ms" or (value >= _SHORTEST_TR_IN_MS and "TR" in repetition[0])
    if not value or not (is_in_ms or repetition[2] or value % 1):
        return []
    seconds = value / 1000 if is_in_ms else value
    return [RateStatement("its name", 1 / seconds)]


def _word_rate(hertz: float) -> str:
    return f"{hertz:g} Hz" if hertz >= SLOW_RATE else f"a TR of {1 / hertz:g} s ({hertz:g} Hz)"


def _describe_impossible_rate(contents: Contents, path: Path | None, rate: float) -> Iterator[str]:
    """Yield a caution if no recording of this kind has such a rate."""
    if 1 / rate > LONGEST_TR_SECONDS:
        yield f"it has {_word_rate(rate)}, which no scanner has. A TR is given in seconds"
    elif rate >= SLOW_RATE and path and _FMRI_NAME.search(path.name):
        yield f"its name suggests fMRI, but no scanner samples at {rate:g} Hz. Give `tr` in seconds"
    elif rate < SLOW_RATE and has_scalp_names(contents.channels or ()):
        yield (
            f"its channel names suggest EEG, but {rate:g} Hz is too slow for that. Check "
            "`sampling_rate`, which is in Hz"
        )


def describe_doubtful_rate(contents: Contents, path: Path | None) -> Iterator[str]:
    """Yield a caution for each statement that the rate in use contradicts, and if it cannot be."""
    rate = contents.rate
    for source, hertz in contents.other_rates:
        if abs(hertz / rate - 1) > _TOLERANCE:
            yield (
                f"it was read with {_word_rate(rate)}, but {source} gives {_word_rate(hertz)}. "
                "Correct the one that is wrong"
            )
    yield from _describe_impossible_rate(contents, path, rate)
