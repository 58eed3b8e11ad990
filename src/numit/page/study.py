"""The page of one study."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from numit.controls.known import CONTROLS
from numit.files.tsv import read_table
from numit.labels import ATOM_LABELS, PAIR_LABELS, joined, quantity_label, shown
from numit.notes import Kind
from numit.page.answer import answer
from numit.page.comparisons import ATOM_WORDS, Tables, comparisons
from numit.page.figures import Picture
from numit.page.grids import forest, strips, subject_values
from numit.page.missing import list_missing
from numit.page.places import block_words, places
from numit.page.references import cited
from numit.page.render import render, sections_in
from numit.page.sentences import in_words
from numit.pid.gaussian import MEASURES
from numit.tables.gaps import find_reason_not_made
from numit.tables.remarks import noted, remarks
from numit.titles import Titles

_WORDS_BEFORE_THE_PICTURE = 150
_PAIR_TABLES = ("network_tests", "group_network_tests", "pair_components", "workspace")
_TOUCHED = "Some results were kept by --touch, and not computed with the settings on this page."


def _who(tables: Tables) -> str:
    sizes = [str(n) for n in tables["quality"].groupby("group", sort=False)["subject"].nunique()]
    tests = tables["group_tests"]["test"] if "group_tests" in tables else []
    is_one_set = len(sizes) == 1 or (len(tests) > 0 and all("paired" in own for own in tests))
    who = f"{max(sizes, key=int)} subjects" if is_one_set else f"groups of {joined(sizes)} subjects"
    who += ", some in more than one" * ("mixed model" in set(tests))
    return f"{len(tables['quality'])} recordings from {who}"


def _list_group_warnings(tables: Tables) -> list[str]:
    """Return any warning that the groups have different channels."""
    notes = tables["sample_counts"].get("note", []) if "sample_counts" in tables else []
    return [note for note in dict.fromkeys(notes) if note]


def study_page(
    provenance: Path, paths: Sequence[str], figures: Mapping[str, Picture], banner: str
) -> tuple[str, list[str]]:
    """The page, and its banner and answer as lines. `paths` are the tables that the study has."""
    record = json.loads(provenance.read_text(encoding="utf-8"))
    tables = {Path(path).stem: read_table(path) for path in paths}
    missing = list_missing(tables)
    tables.pop("pair_tests", None)  # It is large, and only its gaps are counted.
    if "workspace" in tables and find_reason_not_made(tables["workspace"]):
        tables = {name: table for name, table in tables.items() if name not in _PAIR_TABLES}
    settings, quality = record["settings"], tables["quality"]
    labels, paired = settings["figures"]["labels"], "effects" in tables
    titles, who = Titles(settings["baseline"] if paired else None, labels), _who(tables)
    found, located = list(comparisons(tables, titles)), places(tables, titles)
    top = {
        "banner": banner,
        "title": settings["study"],
        "line": f"{who}, by {joined(settings['measures'], str.upper)}.",
        "touched": _TOUCHED * bool(record.get("kept_by_touch")),
    }
    words = _WORDS_BEFORE_THE_PICTURE - len(" ".join(top.values()).split())
    sentences = answer(found, words, located.headline())
    values = subject_values(tables)
    facts = top | {
        "record": record,
        "settings": settings,
        "tables": tables,
        "rows": {name: table.to_dict("records") for name, table in tables.items()},
        "figures": figures,
        "paired": paired,
        "who": who,
        "comparisons": found,
        "answer": sentences,
        "forest": forest(found),
        "values": values,
        "strips": strips(values, titles),
        "places": located,
        "titles": titles,
        "quantity": quantity_label,
        "block_words": block_words,
        "pair_labels": PAIR_LABELS,
        "missing": missing,
        "remarks": [*_list_group_warnings(tables), *remarks(quality)],
        "noted": lambda kind: noted(quality, Kind(kind)).any(),
        "label": lambda name: shown(name, labels),
        "in_words": in_words,
        "joined": joined,
        "cited": cited,
        "atoms": ATOM_LABELS,
        "atom_words": ATOM_WORDS,
        "measures": MEASURES,
        "controls": CONTROLS,
    }
    page = render("study.html", sections=sections_in("sections", **facts), **facts)
    return page, [*filter(None, [banner]), *map(str, sentences)]
