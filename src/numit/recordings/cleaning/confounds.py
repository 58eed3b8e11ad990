"""The tables that fMRI pipelines keep beside a run: which volumes to censor, and its confounds."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, prefix_errors, suggest_choice
from numit.files.sheets import read_sheet_rows
from numit.files.sources import find_confounds_files, find_sidecars
from numit.files.text import parse_number, read_text
from numit.recordings.recording import Contents, matches_any


def _parse_cell(cell: str) -> float:
    """Return a cell's number, NaN if it is empty or "n/a", and infinity if it is other text."""
    number = parse_number(cell.replace("n/a", "nan") or "nan")
    return np.inf if number is None else number


def _read_columns(path: Path, patterns: Sequence[str] = ("*",)) -> dict[str, Array]:
    """Read the columns whose names fit the patterns.

    A value that the first volume lacks, as it does a displacement, counts as zero.
    """
    first_line = read_text(path).strip().partition("\n")[0]
    headings = [cell.strip().strip('"') for cell in re.split(r"[\t,;]", first_line)]
    header = [name for name in headings if name]
    for pattern in patterns:
        if not any(matches_any(name, [pattern]) for name in header):
            raise InputError(f"It has no column {pattern!r}: {suggest_choice(pattern, header)}")
    rows = read_sheet_rows(path, header, [])
    columns = {}
    for name in header:
        if not matches_any(name, patterns):
            continue
        values = np.array([_parse_cell(row[name]) for _, row in rows])
        if len(values) and np.isnan(values[0]):
            values[0] = 0
        faulty = np.flatnonzero(~np.isfinite(values))
        if faulty.size:
            row_number, _ = rows[faulty[0]]
            raise InputError(
                f"Row {row_number} has no number for {name!r}. Give the table as the "
                "pipeline wrote it, or leave that column out."
            )
        columns[name] = values
    return columns


def _censor_volumes(contents: Contents, flagged: Array) -> Contents:
    """Make gaps of flagged volumes, whether the pipeline kept, filled or closed them up."""
    rate = contents.sampling_rate or 1
    length = contents.segments[0].shape[1]
    if length == len(flagged):
        spans = [(0, volume / rate, (volume + 1) / rate) for volume in np.flatnonzero(flagged)]
        return replace(contents, bad_spans=[*contents.bad_spans, *spans])
    if length != (~flagged).sum():
        raise InputError(
            f"It has {len(flagged)} volumes, {flagged.sum()} of them flagged, and the recording "
            f"{length}. Give the two files of one run."
        )
    kept_volumes = np.flatnonzero(~flagged)
    joins = [(0, int(before) + 1) for before in np.flatnonzero(np.diff(kept_volumes) > 1)]
    return replace(contents, breaks=[*contents.breaks, *joins], removed=int(flagged.sum()))


def _regress_out(contents: Contents, confounds: Array) -> Contents:
    """Regress out the (volume, confound) columns, fitted on the volumes that are not censored."""
    (signals,) = contents.segments
    rate = contents.sampling_rate or 1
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


def apply_confounds(
    contents: Contents,
    path: Path | None,
    confounds: Sequence[str],
    censor_column: str,
    censor_above: float | None,
) -> Contents:
    """Censor volumes and regress out confounds, by the tables beside the run at `path`.

    XCP-D's outliers are always obeyed. fMRIPrep's confounds serve only as the user asks.
    """
    outlier_files = find_sidecars(path, "_outliers.tsv") if path else []
    if outlier_files:
        with prefix_errors(outlier_files[0].name):
            flags = _read_columns(outlier_files[0]).values()
            contents = _censor_volumes(contents, np.any(list(flags), axis=0))
    if not confounds and censor_above is None:
        return contents
    files = find_confounds_files(path) if path else []
    if not files or contents.epoched:
        raise InputError(
            "`confounds` and `censor_above` need one whole run, with fMRIPrep's "
            "`_desc-confounds_timeseries.tsv` beside it. Put that there, or leave the keys out."
        )
    with prefix_errors(files[0].name):
        if censor_above is not None:
            columns = _read_columns(files[0], [censor_column]).values()
            flagged = np.any([np.abs(column) > censor_above for column in columns], axis=0)
            contents = _censor_volumes(contents, flagged)
        if confounds:
            design = np.transpose(list(_read_columns(files[0], confounds).values()))
            # A volume's own regressor would set it to the mean, and so it is a gap instead.
            is_spike = np.count_nonzero(design, axis=0) == 1
            contents = _censor_volumes(contents, np.asarray(design[:, is_spike].any(axis=1)))
            if not is_spike.all():
                contents = _regress_out(contents, design[:, ~is_spike])
    return contents
