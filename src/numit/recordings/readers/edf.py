"""EDF, BDF and GDF, with what MNE passes over: each channel's own rate, and pauses."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.notes import Kind, Note
from numit.recordings.inference.channel_names import is_auxiliary
from numit.recordings.readers.mne_objects import from_mne
from numit.recordings.recording import Contents, Event, Request

_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
# GDF's event codes for artefacts, a rejected trial and a new run. In EDF a number is any trigger.
_GDF_CODES = dict.fromkeys((*range(0x101, 0x10A), 0x3FF), "artefact") | {0x7FFE: "boundary"}
_LIST = re.compile(rb"([+-][\d.]+)(?:\x15([\d.]+))?\x14([^\0]*)")


@dataclass(frozen=True)
class _Header:
    start: bytes
    labels: list[str]
    samples: list[int]  # in a record, for each channel

    @property
    def size(self) -> int:
        return 256 * (len(self.labels) + 1)

    @property
    def sample_bytes(self) -> int:
        return 3 if self.start[0] == 255 else 2

    @property
    def record_bytes(self) -> int:
        return sum(self.samples) * self.sample_bytes

    @property
    def record_seconds(self) -> float:
        return float(self.start[244:252].strip(b" \0"))


def _header(path: Path) -> _Header:
    with path.open("rb") as file:
        start = file.read(256)
        binary = start.startswith(b"GDF")
        count = (
            int.from_bytes(start[252:254], "little") if binary else int(start[252:].strip(b" \0"))
        )
        fields = file.read(256 * count)
    labels = [
        fields[at : at + 16].strip(b" \0").decode("latin-1") for at in range(0, 16 * count, 16)
    ]
    if binary:
        return _Header(start, labels, np.frombuffer(fields, "<u4", count, 216 * count).tolist())
    cells = (fields[at : at + 8] for at in range(216 * count, 224 * count, 8))
    return _Header(start, labels, [int(cell.strip(b" \0")) for cell in cells])


def _on_record_count(path: Path, header: _Header) -> list[str]:
    stated = int(header.start[236:244].strip(b" \0"))
    found = (path.stat().st_size - header.size) // header.record_bytes
    if found < max(stated, 1):
        raise InputError(
            f"The file is truncated: it holds {max(found, 0)} of its {stated} records. Copy, "
            "download or export it again."
        )
    return [f"its header gives {stated} records, and all {found} were read"] * (found != stated)


def _other_rates(header: _Header, request: Request) -> dict[str, str]:
    """MNE would resample every channel to the fastest, which invents predictability."""
    every = zip(header.labels, header.samples, strict=True)
    channels = [(name, samples) for name, samples in every if name not in _ANNOTATIONS]
    asked = [pair for pair in channels if request.asks_for(pair[0])]
    brain = [pair for pair in asked if not is_auxiliary(pair[0])]
    volume: Counter[int] = Counter()
    for _, samples in brain or asked or channels:
        volume[samples] += samples
    usual = volume.most_common(1)[0][0]
    return {
        name: Note(
            Kind.DEAD_CHANNEL, f"sampled at {samples / usual:.3g} times the rate of the others"
        )
        for name, samples in channels
        if samples != usual
    }


def _annotations(path: Path, header: _Header) -> tuple[Array, list[Event]]:
    """The time of each record, which its first annotation gives, and the other annotations."""
    edges = np.cumsum([0, *header.samples]) * header.sample_bytes
    count = (path.stat().st_size - header.size) // header.record_bytes
    records = np.memmap(path, np.uint8, "r", header.size, (count, header.record_bytes))
    channels = [at for at, label in enumerate(header.labels) if label in _ANNOTATIONS]
    onsets, events = [], []
    for record in records:
        lists = _LIST.findall(
            b"\0".join(bytes(record[edges[at] : edges[at + 1]]) for at in channels)
        )
        onsets.append(float(lists[0][0]))
        for onset, duration, texts in lists:
            start = float(onset) - onsets[0]
            names = filter(None, texts.decode(errors="replace").split("\x14"))
            events += [Event(name, 0, start, start + float(duration or 0)) for name in names]
    return np.array(onsets) - onsets[0], events


def _with_pauses(contents: Contents, path: Path, header: _Header) -> Contents:
    """Annotations go by the clock, which runs on through a pause while the samples do not."""
    (onsets, marks), seconds = _annotations(path, header), header.record_seconds
    rate = contents.sampling_rate or 1
    pauses = np.flatnonzero(np.abs(np.diff(onsets) - seconds) > 0.5 / rate) + 1

    def recorded(time: float) -> float:
        record = max(int(np.searchsorted(onsets, time + 1e-9)) - 1, 0)
        return record * seconds + min(time - onsets[record], seconds)

    events = [Event(mark.name, 0, recorded(mark.start), recorded(mark.stop)) for mark in marks]
    breaks = [(0, round(record * seconds * rate)) for record in pauses]
    return replace(contents, annotations=events, breaks=breaks)


def _with_gdf_codes(contents: Contents) -> Contents:
    meanings = {str(code): meaning for code, meaning in _GDF_CODES.items()}
    marks = contents.annotations
    meant = [mark._replace(name=meanings[mark.name]) for mark in marks if mark.name in meanings]
    return replace(contents, annotations=[*marks, *meant])


def read_edf(path: Path, request: Request) -> Contents:
    import mne

    header = _header(path)
    if set(header.labels) <= set(_ANNOTATIONS):
        raise InputError(
            "It holds only annotations, as a hypnogram does, and no signals. Leave it out of the "
            "list, and give its times as `file_part`."
        )
    notes = [] if header.start.startswith(b"GDF") else _on_record_count(path, header)
    unread = _other_rates(header, request)
    contents = from_mne(mne.io.read_raw(path, exclude=list(unread)))
    if header.start[192:197] in (b"EDF+D", b"BDF+D"):
        contents = _with_pauses(contents, path, header)
    if header.start.startswith(b"GDF"):
        contents = _with_gdf_codes(contents)
    return replace(contents, unread=unread, notes=[*contents.notes, *notes])
