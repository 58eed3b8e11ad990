"""What differs between two folders of results: files, numbers, text, pixels and words."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

from numit.files.tsv import parse_table

_TOLERANCE = 1e-10
_NOT_RESULTS = {"logs", ".made", ".snakemake", ".cache", "data"}


def _read_text(path: Path) -> str:
    """Return a file's text, without its pictures and the folder that the code lay in."""
    text = re.sub(r'base64,[^"]*', "", path.read_text("utf-8"))
    return re.sub(r"/[\w./-]*/resources/", "resources/", text)


def _compare_tables(before: Path, after: Path) -> Iterator[str]:
    old, new = parse_table(_read_text(before)), parse_table(_read_text(after))
    if list(old) != list(new):
        yield f"the columns differ, by {sorted({*old} ^ {*new}) or 'their order'}"
    if len(old) != len(new):
        yield f"{len(old)} rows became {len(new)}"
        return
    for name in (name for name in old if name in new):
        if name != "p_fwe" and all(pd.api.types.is_float_dtype(t[name]) for t in (old, new)):
            is_equal = np.isclose(old[name], new[name], _TOLERANCE, _TOLERANCE, equal_nan=True)
        else:
            is_equal = (old[name] == new[name]) | (old[name].isna() & new[name].isna())
        if old[name].dtype != new[name].dtype:
            yield f"{name} was {old[name].dtype}, and is {new[name].dtype}"
        if not is_equal.all():
            row = np.argmin(is_equal)
            values = f"{old[name][row]!r} and {new[name][row]!r}"
            yield f"{name} differs in {np.sum(~is_equal)} rows, first as {values}"


def _compare_pixels(before: Path, after: Path) -> Iterator[str]:
    with Image.open(before) as old, Image.open(after) as new:
        if not np.array_equal(np.asarray(old), np.asarray(new)):
            yield "the pixels differ"


def _compare_words(before: Path, after: Path) -> Iterator[str]:
    old, new = _read_text(before).split(), _read_text(after).split()
    if old != new:
        at = next(
            (at for at, pair in enumerate(zip(old, new, strict=False)) if len({*pair}) > 1), -1
        )
        yield f"{' '.join(old[at:][:8])!r} became {' '.join(new[at:][:8])!r}"


def _compare_arrays(before: Path, after: Path) -> Iterator[str]:
    with np.load(before) as old, np.load(after) as new:
        if set(old) != set(new):
            yield f"the arrays differ, by {sorted({*old} ^ {*new})}"
        for name in set(old) & set(new):
            if name == "header":
                if len({json.loads(str(file[name]))["version"] for file in (old, new)}) > 1:
                    yield "the format version differs"
            elif old[name].dtype.kind != "f":
                if not np.array_equal(old[name], new[name]):
                    yield f"{name} differs"
            elif not np.allclose(old[name], new[name], _TOLERANCE, _TOLERANCE, equal_nan=True):
                yield f"{name} differs"


_COMPARERS = {".tsv": _compare_tables, ".png": _compare_pixels, ".npz": _compare_arrays}
_COMPARERS |= dict.fromkeys((".html", ".txt", ".tex", ".json"), _compare_words)


def _list_results(folder: Path) -> set[Path]:
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        path for path in files if "results" in path.parts and _NOT_RESULTS.isdisjoint(path.parts)
    }


def list_differences(before: Path, after: Path) -> tuple[int, list[str]]:
    """Return the number of files that both folders have, and a line for each difference."""
    old, new = _list_results(before), _list_results(after)
    lines = [f"{path}: it is {'gone' if path in old else 'new'}" for path in sorted(old ^ new)]
    for path in sorted(old & new):
        if compare := _COMPARERS.get(path.suffix):  # A PDF is the same drawing as its PNG.
            lines += [f"{path}: {line}" for line in compare(before / path, after / path)]
    return len(old & new), lines
