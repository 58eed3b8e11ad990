"""Brainstorm's recordings and scouts' time series."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError
from numit.files.sources import find_brainstorm_channel_file, find_brainstorm_study_file
from numit.recordings.inference.impostors import refuse_an_average
from numit.recordings.readers.matlab import load_matlab, read_texts
from numit.recordings.readers.toolboxes.fields import (
    Struct,
    add_channel_types,
    apply_times,
    collect_strings,
    get_first_number,
    list_structs,
)
from numit.recordings.recording import Contents, Event, Request, number_channels

_WORD_BAD = re.compile(r"(?i)(?<![a-z])bad(?![a-z])")


def _read_events(struct: Struct) -> list[Event]:
    """Return the events, timed from the first sample. Any with "bad" in its label is a bad span.

    An event's times go by `Time`: one row for moments, and two for spans.
    """
    origin = get_first_number(struct.get("Time")) or 0
    annotations = []
    for event in list_structs(struct.get("Events", [])):
        occurrences = max(np.size(event.get("epochs", 1)), 1)
        times = np.reshape(event["times"], (-1, occurrences)) - origin
        name = "bad" if _WORD_BAD.search(event["label"]) else event["label"]
        annotations += [Event(name, 0, span[0], span[-1]) for span in times.T if span.size]
    return annotations


def _read_signals(struct: Struct, data: Any) -> Contents:
    """Return the data with the struct's clock and events, and refuse an average."""
    averaged_trials = get_first_number(struct.get("nAvg")) or 1
    if averaged_trials > 1:
        refuse_an_average(f"`nAvg` is {averaged_trials:g}")
    contents = apply_times(Contents([data]), struct.get("Time"))
    clock = contents.clock._replace(unit="s") if contents.clock else None
    return replace(contents, clock=clock, annotations=_read_events(struct))


def _refuse_a_bad_trial(path: Path) -> None:
    """Refuse a file that Brainstorm's study file lists among its bad trials."""
    for study_file in find_brainstorm_study_file(path):
        bad_trials = read_texts(load_matlab(study_file).get("BadTrials")) or []
        if path.name in bad_trials:
            raise InputError(
                f"{study_file.name} marks it as a bad trial. Leave it out of the list, or accept "
                "it in Brainstorm."
            )


def read_brainstorm(struct: Struct, _: Request, path: Path) -> Contents:
    """Read a recording, with the names and types in the channel file that lies beside it."""
    data = struct["F"]
    if not isinstance(data, np.ndarray):
        raise InputError("This is Brainstorm's link to a raw file. Give that file instead.")
    _refuse_a_bad_trial(path)
    channels = []
    for channel_file in find_brainstorm_channel_file(path):
        channels += list_structs(load_matlab(channel_file).get("Channel", []))
    contents = _read_signals(struct, data)
    if len(channels) == len(data):
        labels = collect_strings(channels, "Name")
        contents = add_channel_types(contents, labels, collect_strings(channels, "Type"))
    else:
        labels = number_channels(len(data))
        contents = replace(
            contents, notes=["no channel file lies beside it to give names and types"]
        )
    flags = np.ravel(struct["ChannelFlag"])
    bad_channels = [label for label, flag in zip(labels, flags, strict=True) if flag < 0]
    return replace(contents, channels=labels, bad_channels=bad_channels)


def read_scouts(struct: Struct, _: Request, path: Path) -> Contents:
    """Read the time series of scouts, which are Brainstorm's regions."""
    _refuse_a_bad_trial(path)
    names = read_texts(struct["Description"])
    return replace(_read_signals(struct, struct["Value"]), channels=names or None)
