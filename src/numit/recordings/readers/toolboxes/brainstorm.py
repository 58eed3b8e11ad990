"""Brainstorm's recordings and scouts' time series."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError
from numit.files.sources import brainstorm_channel_file, brainstorm_study_file
from numit.recordings.inference.impostors import refuse_an_average
from numit.recordings.readers.matlab import (
    load_matlab,
    texts,
)
from numit.recordings.readers.toolboxes.fields import (
    Struct,
    first_number,
    records_in,
    texts_under,
    with_times,
    with_types,
)
from numit.recordings.recording import Contents, Event, Request, numbered_channels


def _of_brainstorm(struct: Struct, data: Any) -> Contents:
    """An event's times go by `Time`: one row for moments, and two for spans."""
    if (first_number(struct.get("nAvg")) or 1) > 1:
        refuse_an_average(f"`nAvg` is {first_number(struct['nAvg']):g}")
    contents, origin = (
        with_times(Contents([data]), struct.get("Time")),
        first_number(struct.get("Time")) or 0,
    )
    marks = []
    for event in records_in(struct.get("Events", [])):
        times = np.reshape(event["times"], (-1, max(np.size(event.get("epochs", 1)), 1))) - origin
        is_bad = re.search(r"(?i)(?<![a-z])bad(?![a-z])", event["label"])
        marks += [
            Event("bad" if is_bad else event["label"], 0, own[0], own[-1])
            for own in times.T
            if own.size
        ]
    clock = contents.clock and contents.clock._replace(unit="s")
    return replace(contents, clock=clock, annotations=marks)


def _refuse_a_bad_trial(path: Path) -> None:
    for study in brainstorm_study_file(path):
        if path.name in (texts(load_matlab(study).get("BadTrials")) or []):
            raise InputError(
                f"{study.name} marks it as a bad trial. Leave it out of the list, or accept it "
                "in Brainstorm."
            )


def read_brainstorm(struct: Struct, _: Request, path: Path) -> Contents:
    if not isinstance(data := struct["F"], np.ndarray):
        raise InputError("This is Brainstorm's link to a raw file. Give that file instead.")
    _refuse_a_bad_trial(path)
    places = [
        place
        for file in brainstorm_channel_file(path)
        for place in records_in(load_matlab(file).get("Channel", []))
    ]
    contents = _of_brainstorm(struct, data)
    labels = numbered_channels(len(data))
    if len(places) == len(data):
        labels = texts_under(places, "Name")
        contents = with_types(contents, labels, texts_under(places, "Type"))
    else:
        contents = replace(
            contents, notes=["no channel file lies beside it to give names and types"]
        )
    bad = [
        label
        for label, flag in zip(labels, np.ravel(struct["ChannelFlag"]), strict=True)
        if flag < 0
    ]
    return replace(contents, channels=labels, bad_channels=bad)


def read_scouts(struct: Struct, _: Request, path: Path) -> Contents:
    _refuse_a_bad_trial(path)
    names = texts(struct["Description"])
    return replace(_of_brainstorm(struct, struct["Value"]), channels=names or None)
