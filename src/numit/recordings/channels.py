"""Which channels hold brain signals."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from numit.errors import InputError, listed, suggestion
from numit.recordings.recording import Contents, numbered_channels

MOST_CHANNELS = 2_048

# Most formats carry no channel types, so the name is all there is to go by.
_NOT_BRAIN = re.compile(
    r"(?<![a-z])(e[ck]g|[hvlr]?eog[hvlr]?|emg|sti|stim|trig|trigger|status|marker|events?|resp"
    r"|misc|chpi|uppt|uadc|sclk|hlc|htrg)(?![a-z])",
    re.IGNORECASE,
)
_CTF_SENSOR = re.compile(r"M[LRZ][CFOPT]\d\d")


def channel_names(contents: Contents) -> list[str]:
    counts = sorted({len(segment) for segment in contents.segments})
    if len(counts) > 1:
        raise InputError(
            f"The trials have different numbers of channels: {listed(counts)}. Give every trial "
            "the same channels, or check `axes`."
        )
    if counts[0] > MOST_CHANNELS:
        raise InputError(
            f"It has {counts[0]} channels, and numit supports {MOST_CHANNELS}. "
            "Check `axes`, or average the signals into regions."
        )
    names = numbered_channels(counts[0]) if contents.channels is None else list(contents.channels)
    if len(names) != counts[0]:
        raise InputError(
            f"It has {len(names)} labels for {counts[0]} channels. Correct the labels."
        )
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The channel names {listed(repeated)} are duplicated. Rename them.")
    return names


def unwanted_channels(
    contents: Contents, names: Sequence[str], exclude: Sequence[str]
) -> tuple[dict[str, str], list[str]]:
    """The reason to leave out each channel that is left out, and notes for the user."""
    is_ctf = sum(bool(_CTF_SENSOR.match(name)) for name in names) > len(names) / 2
    has_values = np.any([np.isfinite(part).any(axis=1) for part in contents.segments], axis=0)
    reasons = {}
    for name, filled in zip(names, has_values, strict=True):
        if name in exclude:
            reasons[name] = "excluded"
        elif name in contents.not_brain:
            reasons[name] = contents.not_brain[name]
        elif _NOT_BRAIN.search(name) or (is_ctf and not _CTF_SENSOR.match(name)):
            reasons[name] = "not a brain signal, by its name"
        elif not filled:
            reasons[name] = "all NaN"
    if len(reasons) == len(names):
        raise InputError(
            f"No channel is left ({listed(dict.fromkeys(reasons.values()))}). "
            "Check `exclude` and the channels' types."
        )
    notes = [
        f"`exclude` names {name!r}, which is not a channel here: {suggestion(name, names)}"
        for name in exclude
        if name not in names
    ]
    return reasons, notes
