"""The front page, with the studies' answers, the theory and the verdicts."""

from collections.abc import Mapping
from pathlib import Path

from numit.page.figures import Picture
from numit.page.render import read_for_display, render


def render_index(
    briefs: Mapping[str, Path], figures: Mapping[str, Picture], gates: Path, verdicts: Path
) -> str:
    """Return the page. `briefs` has each study's findings.txt, by the study's name."""
    studies = [
        {"name": name, "folder": path.parent.name, "findings": path.read_text("utf-8").splitlines()}
        for name, path in briefs.items()
    ]
    tables = {"gates": read_for_display(gates), "verdicts": read_for_display(verdicts)}
    return render(
        "index.html", title="Results", banner="", studies=studies, figures=figures, **tables
    )
