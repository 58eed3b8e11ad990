"""The last lines of a run: what to heed, what to open, and what was found."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from numit.engine.records.record import load_record
from numit.messages import NAMES_AND_FIGURES, merge_alike

_MOST_NOTES, _MOST_WARNINGS, _MOST_FINDINGS = 6, 10, 10
_REST = ", on the page"


def section(title: str, lines: Sequence[str], most: int = 8, rest: str = "") -> Iterator[str]:
    if lines:
        yield title
        yield from (f"  {' '.join(line.split())}" for line in lines[: most - (len(lines) > most)])
    if len(lines) > most:
        yield f"  … and {len(lines) - most + 1} more{rest}."


def _study_of(path: str) -> str:
    parts = Path(path).parts
    return next((b for a, b in reversed(list(pairwise(parts[:-1]))) if a == "results"), "")


def ending(
    outputs: Sequence[str],
    notes: Mapping[str, Sequence[str]],
    seconds: float,
    edited: Sequence[str] = (),
) -> str:
    """`outputs` has the first file of each job that the targets need, whether or not it ran now."""
    said: dict[str, list[str]] = {}
    kept: set[str] = set()
    for path in outputs:
        if (record := load_record(path)) and (record.warnings or record.kept):
            said.setdefault(_study_of(path), []).extend(record.warnings)
            kept.update(change.partition(": ")[2] for change in record.kept)
    pages = sorted(
        (Path(path) for path in outputs if Path(path).name == "index.html"),
        key=lambda p: (len(p.parts), p),
    )
    several = len({*said, *notes, *(_study_of(str(page)) for page in pages)} - {""}) > 1

    def labelled(by_study: Mapping[str, Sequence[str]]) -> list[str]:
        return [
            f"{s}: " * bool(several and s) + line for s in sorted(by_study) for line in by_study[s]
        ]

    briefs = [brief for page in pages if (brief := page.with_name("findings.txt")).exists()]
    findings = {
        brief.parent.name: brief.read_text(encoding="utf-8").splitlines()[
            : _MOST_FINDINGS // len(briefs)
        ]
        for brief in briefs
    }
    warnings = labelled(
        {study: merge_alike(sorted(own), NAMES_AND_FIGURES) for study, own in said.items()}
    )
    lines = [
        *section("Notes", labelled(notes), _MOST_NOTES, _REST),
        *section(f"Warnings ({sum(map(len, said.values()))})", warnings, _MOST_WARNINGS, _REST),
        *section("Edited", edited),
        *section("Kept by --touch, though", sorted(kept), 4),
        f"Done in {seconds:.0f} s." if seconds else "Everything is up to date.",
        *(f"Open {page.absolute()}" for page in pages[:1]),
        *section(
            "Findings (p is uncorrected, unless said)", labelled(findings), _MOST_FINDINGS, _REST
        ),
    ]
    return "\n".join(lines)
