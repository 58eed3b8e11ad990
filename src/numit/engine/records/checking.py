"""The planner's side of the records: whether a job's outputs are current."""

import hashlib
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from numit.engine.records.making import begun
from numit.engine.records.record import (
    Record,
    content_of,
    digest,
    load_record,
    save_record,
)
from numit.files.hashes import sha256_of, state_of


def _modified(path: str) -> int:
    try:
        return Path(path).stat().st_mtime_ns
    except OSError:
        return 0


def _set_time(path: str, time: int) -> None:
    with suppress(OSError):  # It may be gone, or someone else's.
        os.utime(path, ns=(time, time))


class Checker:
    """For one planning of the workflow, at `now`. No output may seem older than `earliest`."""

    def __init__(self, earliest: int, now: int) -> None:
        self._earliest, self._now = earliest, now
        self._records: dict[str, Record | None] = {}
        self._times: dict[str, int] = {}

    def _record(self, path: str) -> Record | None:
        if path not in self._records:
            self._records[path] = load_record(path)
        return self._records[path]

    def _identity(self, path: str, reader: Record) -> str | None:
        """A recording is hashed only if it is not in the state in which `reader` saw it."""
        if record := self._record(path):
            return record.identity
        if path not in reader.seen or not Path(path).exists():
            return None
        return reader.inputs[path] if reader.seen[path] == state_of(path) else sha256_of(path)

    def _in_order(self, path: str) -> int:
        """Make a result no older than its inputs again, as it was before it was copied."""
        if path not in self._times:
            time = _modified(path)
            if record := self._record(path):
                latest = max([time, self._earliest, *map(self._in_order, record.inputs)])
                if (due := min(latest, self._now - 1)) != time:
                    _set_time(path, time := due)
            self._times[path] = time
        return self._times[path]

    def is_current(
        self,
        outputs: Sequence[str],
        recipe: Callable[[], dict[str, Any]],
        inputs: Callable[[], Sequence[str]],
    ) -> bool:
        """The recipe and the inputs are worked out only where there are records to compare."""
        records = [record for path in outputs if (record := self._record(path))]
        if len(records) < len(outputs) or len({record.identity for record in records}) > 1:
            return False
        first = records[0]
        if digest(first.recipe) != digest(recipe()) or list(first.inputs) != list(
            dict.fromkeys(inputs())
        ):
            return False
        if any(self._identity(path, first) != known for path, known in first.inputs.items()):
            return False
        seen = {path: state_of(path) for path in first.seen if Path(path).exists()}
        for path, record in zip(outputs, records, strict=True):
            self._in_order(path)
            if seen != record.seen:
                with suppress(OSError):
                    save_record(path, replace(record, seen=seen))
        return True

    def predate(self, outputs: Sequence[str]) -> None:
        """An archive from another time zone leaves files in the future, where nothing is newer."""
        for path in outputs:
            if _modified(path) >= self._now:
                _set_time(path, self._now - 10**10)

    def adopt_download(self, path: str, recipe: dict[str, Any]) -> None:
        """A file that has the listed checksum is that download, whoever fetched it."""
        record = self._record(path)
        if Path(path).exists() and not (record and digest(record.recipe) == digest(recipe)):
            algorithm, _, expected = recipe["settings"]["file"]["checksum"].partition(":")
            with Path(path).open("rb") as file:
                found = hashlib.file_digest(
                    file, lambda: hashlib.new(algorithm, usedforsecurity=False)
                )
            if found.hexdigest() == expected.lower():
                save_record(path, replace(begun("download", recipe, []), content=content_of(path)))
                del self._records[path]
