"""The tables that fMRI pipelines keep beside a run: which volumes to censor, and its confounds."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, about, suggestion
from numit.files.sheets import typed_rows
from numit.files.sources import confounds_files, sidecars
from numit.files.text import as_number, read_text
from numit.recordings.recording import Contents, matches


def _columns(path: Path, patterns: Sequence[str] = ("*",)) -> dict[str, Array]:
    """A value that the first volume lacks, as it does a displacement, counts as zero."""
    headings = re.split(r"[\t,;]", read_text(path).strip().partition("\n")[0])
    header = [name for own in headings if (name := own.strip().strip('"'))]
    for pattern in patterns:
        if not any(matches(name, [pattern]) for name in header):
            raise InputError(f"It has no column {pattern!r}: {suggestion(pattern, header)}")
    rows, columns = typed_rows(path, header, []), {}
    for name in (name for name in header if matches(name, patterns)):
        cells = (row[name].replace("n/a", "nan") or "nan" for _, row in rows)
        values = np.array([np.inf if (n := as_number(cell)) is None else n for cell in cells])
        values[:1][np.isnan(values[:1])] = 0
        if (faulty := np.flatnonzero(~np.isfinite(values))).size:
            raise InputError(
                f"Row {rows[faulty[0]][0]} has no number for {name!r}. Give the table as the "
                "pipeline wrote it, or leave that column out."
            )
        columns[name] = values
    return columns


def _censored(contents: Contents, flagged: Array) -> Contents:
    """Flagged volumes are gaps, whether the pipeline kept them, filled them or closed them up."""
    rate, length = contents.sampling_rate or 1, contents.segments[0].shape[1]
    if length == len(flagged):
        spans = [(0, at / rate, (at + 1) / rate) for at in np.flatnonzero(flagged)]
        return replace(contents, bad_spans=[*contents.bad_spans, *spans])
    if length != (~flagged).sum():
        raise InputError(
            f"It has {len(flagged)} volumes, {flagged.sum()} of them flagged, and the recording "
            f"{length}. Give the two files of one run."
        )
    joins = [(0, int(at) + 1) for at in np.flatnonzero(np.diff(np.flatnonzero(~flagged)) > 1)]
    return replace(contents, breaks=[*contents.breaks, *joins], removed=int(flagged.sum()))


def _regressed(contents: Contents, confounds: Array) -> Contents:
    """Volumes that are censored have no say in the fit."""
    (signals,), rate = contents.segments, contents.sampling_rate or 1
    if len(confounds) != signals.shape[1]:
        raise InputError(f"It has {len(confounds)} volumes, and the recording {signals.shape[1]}.")
    sound = np.asarray(np.isfinite(signals).any(axis=0))
    for _, start, stop in contents.bad_spans:
        sound[round(start * rate) : round(stop * rate)] = False
    design = confounds - confounds[sound].mean(axis=0)
    design /= np.maximum(np.abs(design).max(axis=0), 1e-300)
    weights = np.nan_to_num(signals[:, sound]) @ np.linalg.pinv(design[sound]).T
    notes = [*contents.notes, f"{design.shape[1]} confounds were regressed out"]
    return replace(contents, segments=[signals - weights @ design.T], notes=notes)


def with_confounds(
    contents: Contents, path: Path | None, regress: Sequence[str], column: str, above: float | None
) -> Contents:
    """XCP-D's outliers are always obeyed. fMRIPrep's confounds serve only as the user asks."""
    for outliers in sidecars(path, "_outliers.tsv")[:1] if path else ():
        with about(outliers.name):
            contents = _censored(contents, np.any([*_columns(outliers).values()], axis=0))
    if not regress and above is None:
        return contents
    if not (path and (files := confounds_files(path))) or contents.epoched:
        raise InputError(
            "`confounds` and `censor_above` need one whole run, with fMRIPrep's "
            "`_desc-confounds_timeseries.tsv` beside it. Put that there, or leave the keys out."
        )
    with about(files[0].name):
        if above is not None:
            flagged = np.any(
                [np.abs(own) > above for own in _columns(files[0], [column]).values()], 0
            )
            contents = _censored(contents, flagged)
        if regress:
            design = np.transpose([*_columns(files[0], regress).values()])
            # A volume's own regressor would set it to the mean, and so it is a gap instead.
            is_spike = np.count_nonzero(design, axis=0) == 1
            contents = _censored(contents, np.asarray(design[:, is_spike].any(axis=1)))
            contents = contents if is_spike.all() else _regressed(contents, design[:, ~is_spike])
    return contents
