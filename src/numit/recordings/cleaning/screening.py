"""Cutting a recording's epochs around what its signals show to be faulty, whatever its format."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from numit.arrays import Array, find_true_runs
from numit.errors import InputError, quote_names
from numit.notes import Kind, Note
from numit.recordings.cleaning.dropouts import find_dropouts
from numit.recordings.cleaning.epochs import Cut, Cutting, Spans, view_stretches
from numit.recordings.cleaning.rank import find_dead_channels
from numit.recordings.inference.anomalies import (
    Anomaly,
    choose_inspected_rows,
    describe_anomaly,
    find_anomalies,
)
from numit.recordings.inference.steps import Steps, survey_steps
from numit.recordings.recording import Channels, Contents, Stretch

_DROPOUT = "flat in a channel"


class Screened(NamedTuple):
    """The channels and epochs that are left, the spans that are not, and notes on those.

    `steps` are of the epochs with any spikes still in them.
    """

    channels: Channels
    cutting: Cutting
    spans: Spans
    notes: list[str]
    steps: Steps


def _locate_masks(masks: Sequence[Array], epochs: Sequence[Stretch]) -> list[Stretch]:
    """Return where the marked samples of each epoch lie in the file."""
    return [
        Stretch(epoch.segment, epoch.start + start, epoch.start + stop)
        for epoch, mask in zip(epochs, masks, strict=True)
        for start, stop in find_true_runs(mask).tolist()
    ]


def _count_samples(cutting: Cutting) -> int:
    return sum(stop - start for _, start, stop in cutting.epochs)


def _survey(contents: Contents, channels: Channels, cutting: Cutting) -> Steps:
    views = view_stretches(contents.segments, cutting.epochs)
    return survey_steps(views, channels.kept_rows, channels.kept_names, contents.rate)


def screen_channels(contents: Contents, channels: Channels, cut: Cut) -> Screened:
    """Cut the epochs, and leave out the channels or the samples that are flat or duplicates."""
    cutting = cut(channels.kept_rows, {})
    views = view_stretches(contents.segments, cutting.epochs)
    channels = channels.drop(find_dead_channels(views, channels.kept_rows, channels.kept_names))

    steps = _survey(contents, channels, cutting)
    if not any(steps.plateaus):
        return Screened(channels, cutting, {}, [], steps)

    lengths = [view.shape[1] for view in views]
    loose_rows, masks = find_dropouts(steps.plateaus, lengths, channels.kept_rows, cutting.whole)
    if len(channels.kept_names) - len(loose_rows) < min(2, len(channels.kept_names)):
        raise InputError(
            "Nearly every channel is flat for much of the time. Export the recording again, with "
            "more digits, or give only its sound part with `crop_start` and `crop_stop`."
        )
    reason = Note(Kind.DEAD_CHANNEL, "flat for much of the time")
    channels = channels.drop({channels.names[row]: reason for row in loose_rows})
    spans = {_DROPOUT: _locate_masks(masks, cutting.epochs)}
    if not spans[_DROPOUT]:
        return Screened(channels, cutting, {}, [], _survey(contents, channels, cutting))
    note = Note(Kind.DROPOUT, "has samples at which a channel is flat, which were left out")
    cutting = cut(channels.kept_rows, spans)
    return Screened(channels, cutting, spans, [note], _survey(contents, channels, cutting))


def _describe_loss(anomalies: Sequence[Anomaly], worst: Sequence[str], is_whole: bool) -> str:
    """Say what would cost most of a recording, with the remedies that can help against that."""
    kinds = " and ".join(anomaly.description for anomaly in anomalies)
    remedy = "Clean it first, or leave it out of the study"
    if not is_whole:
        remedy = "Cut shorter epochs with `epoch_seconds`, clean it first, or leave it out"
    if worst and any(anomaly.kind is Kind.SPIKES for anomaly in anomalies):
        remedy = f"The worst are in {quote_names(worst, len(worst))}, which `exclude` leaves out"
    if not all(anomaly.is_certain for anomaly in anomalies):
        remedy += ". If these are signal, set `remove_spikes` to false"
    return f"Most of it would be lost to {kinds}. {remedy}."


def screen_samples(
    contents: Contents, screened: Screened, cut: Cut, remove_spikes: bool
) -> Screened:
    """Cut the epochs again, around spikes, unsteady first volumes and interpolated samples."""
    channels, cutting, spans, notes, steps = screened
    if not (remove_spikes or contents.is_slow):
        return screened
    views = view_stretches(contents.segments, cutting.epochs)
    rows, n_gross = choose_inspected_rows(steps.largest, channels.kept_rows)
    pieces = [np.ascontiguousarray(view[rows], float) for view in views]
    anomalies = [
        anomaly
        for anomaly in find_anomalies(pieces, contents.rate)
        if (remove_spikes or anomaly.is_certain) and any(mask.any() for mask in anomaly.masks)
    ]
    if not anomalies:
        return screened

    spans = dict(spans)
    jumps = []
    for anomaly in anomalies:
        spans[anomaly.description] = _locate_masks(anomaly.masks, cutting.epochs)
        # Most kinds of anomaly have no list of jumps at all.
        for (segment, start, _), samples in zip(cutting.epochs, anomaly.jumps, strict=False):
            jumps += [(segment, start + sample) for sample in samples]
    try:
        recut = replace(cut(channels.kept_rows, spans), jumps=jumps)
    except InputError:  # No epoch is left.
        recut = Cutting(cutting.whole)
    if 2 * _count_samples(recut) < _count_samples(cutting):
        worst = [channels.names[row] for row in rows[:n_gross]]
        are_few = n_gross < len(channels.kept_names) / 2
        raise InputError(_describe_loss(anomalies, worst if are_few else [], cutting.whole))
    removals = [describe_anomaly(anomaly, cutting.epochs, contents.rate) for anomaly in anomalies]
    return Screened(channels, recut, spans, [*notes, *removals], steps)
