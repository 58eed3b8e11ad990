"""Which channels hold brain signals."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from numit.errors import InputError, listed, require_choice, suggestion
from numit.notes import Kind, Note
from numit.recordings.inference.channel_names import auxiliary
from numit.recordings.inference.channel_types import not_brain, sensor_of
from numit.recordings.inference.clock import is_counter
from numit.recordings.inference.references import find_reference_leads
from numit.recordings.inference.time_axis import SLOW_RATE
from numit.recordings.recording import SENSORS, Contents, Request, matches, numbered_channels

MOST_CHANNELS = 2_048
_CHOICES = {"meg": ("mag", "grad")} | {kind: (kind,) for kind in SENSORS}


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


def _other_sensors(contents: Contents, names: Sequence[str], sensors: str | None) -> set[str]:
    if sensors is None:
        return set()
    require_choice("`sensors`", sensors, _CHOICES)
    others = {
        name for name in names if sensor_of(contents.types.get(name, "")) not in _CHOICES[sensors]
    }
    if len(others) == len(names):
        known = sorted(set(map(sensor_of, contents.types.values())) & set(SENSORS), key=str)
        found = f"It has {listed(known)}" if known else "It states no types. List the `channels`"
        raise InputError(f"`sensors` is {sensors!r}, and no channel is of that type. {found}.")
    return others


def _misnamed(names: Sequence[str], request: Request) -> list[str]:
    """The cautions for names that the file does not have."""
    return [
        f"`{key}` names {name!r}, which is not a channel here: {suggestion(name, names)}"
        for key, given in (("exclude", request.exclude), ("channels", request.channels))
        for name in given
        if not any(matches(channel, [name]) for channel in names)
    ]


def unwanted_channels(
    contents: Contents, names: Sequence[str], request: Request, rate: float
) -> tuple[dict[str, str], list[str]]:
    """The reason to leave out each channel that is left out, and cautions for the user.

    A channel that `channels` lists is kept whatever its name or its type suggests.
    """
    other_sensors = _other_sensors(contents, names, request.sensors)
    trusted = bool(request.channels)
    named = (
        set() if trusted else auxiliary(names, names if rate < SLOW_RATE else set(contents.vouched))
    )
    references = set() if trusted else find_reference_leads(names, contents.types)
    typed_otherwise = not_brain({name: contents.types.get(name, "") for name in names})
    longest = max(contents.segments, key=lambda segment: segment.shape[1])
    values_in = np.sum([np.isfinite(part).sum(axis=1) for part in contents.segments], axis=0)
    excerpt = longest[:, :: max(1, longest.shape[1] // 100_000)]
    changes = np.array([np.count_nonzero(row[1:] != row[:-1]) for row in excerpt])
    reasons = {}
    for name, filled, changing, values in zip(names, values_in, changes, longest, strict=True):
        if not request.asks_for(name):
            reasons[name] = "excluded" if matches(name, request.exclude) else "not in `channels`"
        elif name in contents.bad_channels:
            reasons[name] = "marked bad"
        elif name in typed_otherwise and not trusted:
            reasons[name] = typed_otherwise[name]
        elif name in other_sensors:
            reasons[name] = f"not {request.sensors}"
        elif name in named:
            reasons[name] = "not a brain signal, by its name"
        elif name in references:
            reasons[name] = "an ear or mastoid reference, by its name"
        elif filled <= np.median(values_in) / 2:
            reasons[name] = "mostly NaN" if filled else "all NaN"
        elif len(values) >= 16 and is_counter(values[:20_000]):
            reasons[name] = "a counter or a clock"
        elif 0 < changing < np.median(changes) / 4 and not contents.epoched:
            reasons[name] = "constant most of the time, as a label or a trigger is"
    cautions = _misnamed([*names, *contents.unread], request)
    if len(reasons) == len(names):
        raise InputError(
            f"No channel is left ({listed(dict.fromkeys(reasons.values()))}). Check `exclude`, or "
            f"list the ones to keep in `channels`. {' '.join(cautions[:1])}"
        )
    return reasons, cautions


def on_mixed_sensors(contents: Contents, kept: Sequence[str]) -> list[str]:
    kinds = sorted({sensor_of(contents.types.get(name, "")) or "" for name in kept} - {""})
    text = f"mixes the sensor types {listed(kinds)}: `sensors` keeps one"
    return [Note(Kind.MIXED_SENSORS, text)] if len(kinds) > 1 else []
