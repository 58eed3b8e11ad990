"""Neurodata Without Borders: one electrical series, with its electrodes and invalid times."""

from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError, listed, suggestion
from numit.recordings.inference.clock import Clock, ticks
from numit.recordings.recording import Contents, Event, Request


def _series(file: Any, wanted: str | None) -> Any:
    from pynwb.ecephys import ElectricalSeries

    kinds = (own for own in file.objects.values() if type(own) is ElectricalSeries)
    found = {series.name: series for series in kinds}
    if wanted and wanted not in found:
        raise InputError(f"`variable` {wanted!r} is no series here: {suggestion(wanted, found)}")
    if not wanted and len(found) != 1:
        choice = f"has the series {listed(sorted(found))}. Choose one with `variable`"
        raise InputError(f"This NWB file {choice if found else 'has no ElectricalSeries'}.")
    return found[wanted or next(iter(found))]


def _intervals(file: Any, seconds_at: Any) -> list[Event]:
    """Invalid times, and each epoch under each of its tags."""
    marks = []
    for table, name in ((file.invalid_times, "bad"), (file.epochs, None)):
        for row in table.to_dataframe().to_dict("records") if table is not None else ():
            span = seconds_at(row["start_time"]), seconds_at(row["stop_time"])
            marks += [Event(tag, 0, *span) for tag in ([name] if name else row.get("tags", ()))]
    return marks


def read_nwb(path: Path, request: Request) -> Contents:
    from pynwb import NWBHDF5IO

    with NWBHDF5IO(path) as opened:
        series = _series(file := opened.read(), request.variable)
        data, electrodes = np.asarray(series.data).T, series.electrodes.to_dataframe()
        times = np.asarray(series.get_timestamps())
        step, jumps = ticks(times)
        marks = _intervals(file, lambda time: np.searchsorted(times, time - step / 2) * step)
    named = next((c for c in ("label", "channel_name", "name") if c in electrodes), None)
    names = list(map(str, electrodes[named] if named else electrodes.index))
    bad = electrodes["bad"].to_numpy(bool) if "bad" in electrodes else np.zeros(len(names), bool)
    return Contents(
        [data],
        series.rate,
        names,
        clock=None if series.rate else Clock(step, "s"),
        bad_channels=np.array(names)[bad].tolist(),
        breaks=[(0, jump) for jump in jumps],
        annotations=marks,
    )
