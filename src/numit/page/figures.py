"""The figures on a page, with the captions that Snakemake's report uses too."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

# The part of a caption that Snakemake's report shows only for some studies.
CONDITIONAL_TEXT = re.compile(r"{% if .*?{% endif %}", re.DOTALL)


@dataclass(frozen=True)
class Picture:
    """A figure's PNG file and caption. `label` is "Fig. 4." or the like, or empty if unnumbered."""

    path: Path
    label: str
    caption: str


def make_picture(path: Path, captions: Mapping[str, str]) -> Picture:
    """Return a figure's picture with a plain caption. `captions` are by the figures' names."""
    caption = CONDITIONAL_TEXT.sub("", captions[path.stem])
    caption = re.sub(r"[`\\]", "", caption)  # The report's captions are reStructuredText.
    numbered = re.match(r"fig0?(\d+)", path.stem)
    label = f"Fig. {numbered[1]}." if numbered else ""
    return Picture(path, label, " ".join(caption.split()))


def collect_pictures(paths: Iterable[str], captions: Mapping[str, str]) -> dict[str, Picture]:
    """Return each file's picture by its stem, sorted by path."""
    return {path.stem: make_picture(path, captions) for path in sorted(map(Path, paths))}
