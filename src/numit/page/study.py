"""The page of one study."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from numit.controls.known import CONTROLS
from numit.files.tsv import read_table
from numit.labels import ATOM_LABELS, joined, shown
from numit.notes import Kind
from numit.page.figures import Picture
from numit.page.render import render
from numit.page.sentences import in_brief, sections
from numit.pid.gaussian import MEASURES
from numit.summaries.quality import noted, remarks


def study_page(
    provenance: Path, paths: Sequence[str], figures: Mapping[str, Picture], banner: str
) -> tuple[str, list[str]]:
    """The page, and its findings in a few lines. `paths` are those tables that the study has."""
    record = json.loads(provenance.read_text(encoding="utf-8"))
    tables = {Path(path).stem: read_table(path) for path in paths}
    settings, quality = record["settings"], tables["quality"]
    labels = settings["figures"]["labels"]
    found = sections(tables, settings["baseline"], labels)
    page = render(
        "study.html",
        title=settings["study"],
        banner=banner,
        record=record,
        settings=settings,
        tables=tables,
        rows={name: table.to_dict("records") for name, table in tables.items()},
        figures=figures,
        sections=found,
        remarks=list(remarks(quality)),
        cut_alike=noted(quality, Kind.CUT_ALIKE).any(),
        shortened=noted(quality, Kind.SHORTENED).any(),
        groups=[
            (name, own["subject"].nunique(), own["condition"].unique().tolist())
            for name, own in quality.groupby("group", sort=False)
        ],
        label=lambda name: shown(name, labels),
        joined=joined,
        atoms=ATOM_LABELS,
        measures=MEASURES,
        controls=CONTROLS,
    )
    return page, in_brief(found, banner)
