"""The figures on a page, with the captions that Snakemake's report uses too."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Picture:
    path: Path
    label: str
    caption: str


def pictures(paths: Iterable[str], captions: Mapping[str, str]) -> dict[str, Picture]:
    """By their file's stem, in its order. A caption's markup for the report is taken out."""
    found = {}
    for path in sorted(map(Path, paths)):
        caption = re.sub(r"(?s)\{% if.*?endif %\}|[`\\]", "", captions[path.stem])
        numbered = re.match(r"fig0?(\d+)", path.stem)
        label = f"Fig. {numbered[1]}." if numbered else ""
        found[path.stem] = Picture(path, label, " ".join(caption.split()))
    return found
