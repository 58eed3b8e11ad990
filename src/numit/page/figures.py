"""The figures on a page, with the captions that Snakemake's report uses too."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

# What a caption holds only for Snakemake's report: Jinja conditions, backticks and backslashes.
_REPORT_MARKUP = r"(?s)\{% if.*?endif %\}|[`\\]"


@dataclass(frozen=True)
class Picture:
    """A figure's PNG file and caption. `label` is its number in the paper, if it has one."""

    path: Path
    label: str
    caption: str


def collect_pictures(paths: Iterable[str], captions: Mapping[str, str]) -> dict[str, Picture]:
    """Return each file's picture by its stem, sorted by path, with a plain caption."""
    by_stem = {}
    for path in sorted(map(Path, paths)):
        caption = re.sub(_REPORT_MARKUP, "", captions[path.stem])
        numbered = re.match(r"fig0?(\d+)", path.stem)
        label = f"Fig. {numbered[1]}." if numbered else ""
        by_stem[path.stem] = Picture(path, label, " ".join(caption.split()))
    return by_stem
