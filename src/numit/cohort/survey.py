"""Which of a folder's files are its recordings."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

from numit.cohort.guess import extract_form, find_commonest_form
from numit.cohort.side_files import classify_side_file, is_readable_without_ending
from numit.errors import InputError, quote_names
from numit.files.sources import find_main_file
from numit.recordings.readers.formats import KNOWN_ENDINGS, TABLES, get_format_suffix

_FOLDER_FORMATS = (".ds", ".mff")
_UNKNOWN_FORMAT = "of no format that numit reads"
_UNLIKE = "unlike the rest"


def _find_files(folder: Path) -> Iterator[Path]:
    """Yield the files below a folder, but no hidden files, results or parts of another file."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "~$")) or path.name == "results":
            continue
        if path.is_dir() and get_format_suffix(path) not in _FOLDER_FORMATS:
            yield from _find_files(path)
        elif find_main_file(path) == path and path.suffix != ".json":
            yield path


def extract_relative_stem(folder: Path, path: Path) -> str:
    """Return the path from `folder`, without its extension or the ending that MNE asks for."""
    stem = path.relative_to(folder).as_posix().removesuffix(".gz")
    if get_format_suffix(path):
        stem = stem.rpartition(".")[0]
    return re.sub(r"-(epo|raw)$", "", stem)


def _find_reason_to_leave_out(path: Path) -> str | None:
    ending = get_format_suffix(path)
    is_readable = ending in KNOWN_ENDINGS if ending else is_readable_without_ending(path)
    return classify_side_file(path) if is_readable else _UNKNOWN_FORMAT


def _choose_usual_ending(stems: Mapping[Path, str]) -> str:
    """Return the recordings' format: the commonest, but for tables named after another file."""
    other_stems = [stem for path, stem in stems.items() if get_format_suffix(path) not in TABLES]
    prefixes = tuple(stem + separator for stem in other_stems for separator in "_-. ")
    counts = Counter(
        get_format_suffix(path)
        for path, stem in stems.items()
        if get_format_suffix(path) not in TABLES or not stem.startswith(prefixes)
    )
    # Where they are as many, the tables describe the recordings.
    return max(counts, key=lambda ending: (counts[ending], ending not in TABLES))


def describe_left_out(left_out: Mapping[str, list[Path]]) -> list[str]:
    """Write a sentence for each reason for which files were left out."""
    return [
        f"Left out, as {reason}: {quote_names((path.name for path in paths), 4)}."
        for reason, paths in left_out.items()
    ]


def find_likely_recordings(folder: Path) -> tuple[list[Path], dict[str, list[Path]]]:
    """Find the recordings of the commonest format, with any named like them.

    The other files come second, by the reason for which they were left out.
    """
    stems = {}
    left_out: dict[str, list[Path]] = {}
    for path in _find_files(folder):
        if reason := _find_reason_to_leave_out(path):
            left_out.setdefault(reason, []).append(path)
        else:
            stems[path] = extract_relative_stem(folder, path)
    if not stems:
        problem = f"There are no recordings in {folder}, in a format that numit reads."
        raise InputError(" ".join([problem, *describe_left_out(left_out)]))
    usual_ending = _choose_usual_ending(stems)
    usual_stems = {stem for path, stem in stems.items() if get_format_suffix(path) == usual_ending}
    usual_form = find_commonest_form(sorted(usual_stems))

    recordings = []
    for path, stem in stems.items():
        ending = get_format_suffix(path)
        is_named_alike = stem not in usual_stems and extract_form(stem) == usual_form
        if ending == usual_ending or (ending not in TABLES and is_named_alike):
            recordings.append(path)
        else:
            left_out.setdefault(_UNLIKE, []).append(path)
    return recordings, left_out
