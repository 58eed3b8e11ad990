"""The page of one study."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from numit.controls.known import CONTROLS
from numit.files.tsv import read_table
from numit.labels import ATOM_LABELS, PAIR_LABELS, joined, quantity_label, shown
from numit.notes import Kind
from numit.page.comparisons import ATOM_WORDS
from numit.page.figures import Picture
from numit.page.grids import forest, strips, subject_values
from numit.page.headline import describe_subjects, write_headline
from numit.page.places import block_words
from numit.page.references import cited
from numit.page.render import render, sections_in
from numit.page.sentences import in_words
from numit.pid.gaussian import MEASURES
from numit.tables.remarks import noted

_TOUCHED = "Some results were kept by --touch, and not computed with the settings on this page."


def study_page(
    provenance: Path, paths: Sequence[str], figures: Mapping[str, Picture], banner: str
) -> tuple[str, list[str]]:
    """The page, and its banner and answer as lines. `paths` are the tables that the study has."""
    record = json.loads(provenance.read_text(encoding="utf-8"))
    tables = {Path(path).stem: read_table(path) for path in paths}
    settings, touched = record["settings"], _TOUCHED if record.get("kept_by_touch") else ""
    headline = write_headline(settings, tables, banner, touched)
    tables, titles = dict(headline.tables), headline.titles
    quality, values = tables["quality"], subject_values(tables)
    facts: dict[str, Any] = {
        "banner": banner,
        "title": headline.title,
        "line": headline.subtitle,
        "touched": touched,
        "record": record,
        "settings": settings,
        "tables": tables,
        "rows": {name: table.to_dict("records") for name, table in tables.items()},
        "figures": figures,
        "paired": "effects" in tables,
        "who": describe_subjects(tables),
        "comparisons": headline.comparisons,
        "answer": headline.sentences,
        "forest": forest(headline.comparisons),
        "values": values,
        "strips": strips(values, titles),
        "places": headline.places,
        "titles": titles,
        "quantity": quantity_label,
        "block_words": block_words,
        "pair_labels": PAIR_LABELS,
        "missing": headline.missing,
        "remarks": headline.warnings,
        "noted": lambda kind: noted(quality, Kind(kind)).any(),
        "label": lambda name: shown(name, titles.labels),
        "in_words": in_words,
        "joined": joined,
        "cited": cited,
        "atoms": ATOM_LABELS,
        "atom_words": ATOM_WORDS,
        "measures": MEASURES,
        "controls": CONTROLS,
    }
    page = render("study.html", sections=sections_in("sections", **facts), **facts)
    return page, headline.lines
