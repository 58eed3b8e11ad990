"""The files that lie beside a recording under its name, and that numit does not read."""

import re
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from itertools import islice, takewhile
from pathlib import Path

from numit.errors import quote_names
from numit.files.sources import list_source_files
from numit.recordings.recording import Contents

# What may follow the stem in the name of a side file. Anything else may be another recording.
_MARKS = r"annot|bad|art[ei]fact|reject|outlier|censor|scrub|t?mask"
_SIDE_WORDS = rf"{_MARKS}|eve|mark|hypno|stag|scor|chan|confound|motion|physio|ica|proj|label"
_SIDE_ENDING = re.compile(rf"(?i)\.|[-_ ](desc-)?({_SIDE_WORDS})")
_MAY_MARK_BAD = re.compile(rf"(?i)[-_ .]({_MARKS}|events?\.(csv|tsv|txt|xlsx)$)")
_FORMAT_SUFFIX = re.compile(r"(?i)([-_](raw|epo|i?eeg|meg|bold|timeseries|psg))?\.\w+(\.gz)?$")


@lru_cache(maxsize=64)
def _list_folder(folder: Path, _changed_at: int) -> list[str]:
    """List a folder once for all its recordings, or again when it has changed."""
    try:
        return sorted(path.name for path in folder.iterdir())
    except OSError:  # A folder may let its files be read, and not be listed.
        return []


def find_neighbours(path: Path) -> list[Path]:
    """Find the other files whose names say that they belong to this recording."""
    stem = _FORMAT_SUFFIX.sub("", path.name)
    names = _list_folder(path.parent.resolve(), path.parent.stat().st_mtime_ns)
    from_stem_on = islice(names, bisect_left(names, stem), None)
    with_stem = takewhile(lambda name: name.startswith(stem), from_stem_on)
    whole_stem = path.name.partition(".")[0]
    return [
        path.with_name(name)
        for name in with_stem
        if name != path.name
        and any(_SIDE_ENDING.match(name.removeprefix(start)) for start in (stem, whole_stem))
    ]


def report_neighbours(contents: Contents, path: Path, also_read: Collection[Path]) -> Contents:
    """Name the neighbours that were not read, with a caution if one may mark bad samples."""
    neighbours = find_neighbours(path)
    if not neighbours:
        return contents
    read = {file.resolve() for file in (*list_source_files(path), *also_read)}
    unread = [file.name for file in neighbours if file.resolve() not in read]
    stem_length = len(_FORMAT_SUFFIX.sub("", path.name))
    with_marks = [name for name in unread if _MAY_MARK_BAD.search(name, stem_length)]
    notes, cautions = list(contents.notes), list(contents.cautions)
    if with_marks:
        cautions.append(
            f"{quote_names(with_marks)} lies beside it and was not read, so any bad spans or "
            "channels in that were kept. Save them in the recording itself"
        )
    if others := [name for name in unread if name not in with_marks]:
        notes.append(f"{quote_names(others)} lies beside it and was not read")
    return replace(contents, notes=notes, cautions=cautions)
