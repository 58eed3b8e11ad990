"""What all pages share: the templates, and how numbers, tables and pictures appear in them."""

import base64
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from PIL import Image

from numit.files.tsv import TEXT_COLUMNS, read_columns
from numit.labels import number, p_text, shown

Columns = dict[str, Sequence[str]]


def _rounded(cell: str) -> str:
    with suppress(ValueError):
        return f"{float(cell):.4g}" if not cell.isdigit() else cell
    return cell


def flattened(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and value:
        for name, inner in value.items():
            yield from flattened(inner, f"{key}.{name}" if key else name)
    else:
        yield key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def shown_table(path: Path) -> Columns:
    """A TSV table with its numbers rounded, or the keys and values of a JSON record."""
    if path.suffix == ".json":
        keys, values = zip(*flattened(json.loads(path.read_text(encoding="utf-8"))), strict=True)
        return {"key": keys, "value": values}
    return {
        name: cells if name in TEXT_COLUMNS else list(map(_rounded, cells))
        for name, cells in read_columns(path).items()
    }


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def _is_narrow(path: Path) -> bool:
    """Whether a figure is tall, or drawn for one column, and would be too large at full width."""
    with Image.open(path) as image:
        return image.width < 0.7 * image.height or image.width < 5 * image.info["dpi"][0]


def _without_banner(path: Path) -> str:
    """The style that hides a picture's banner. Whoever saves the picture still gets it."""
    with Image.open(path) as image:
        rows = int(image.info.get("Banner rows", 0))
        of_height, of_width = rows / image.height, rows / image.width
    return f"clip-path: inset({of_height:.2%} 0 0); margin-top: -{of_width:.2%}"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"embedded": _embedded, "is_narrow": _is_narrow, "number": number}
    environment.filters |= {"label": shown}
    environment.filters |= {"p": p_text, "flattened": flattened, "without_banner": _without_banner}
    environment.globals |= {"zip": zip}
    return environment


def sections_in(folder: str, **facts: Any) -> list[tuple[str, str, Markup]]:
    """The id, heading and text of each template there, in order, unless it sets no heading."""
    found = []
    for name in _environment().list_templates(filter_func=lambda own: own.startswith(f"{folder}/")):
        section = _environment().get_template(name).make_module(facts)
        if heading := getattr(section, "heading", ""):
            found.append((Path(name).stem.partition("_")[2], heading, Markup(section)))
    return found


def render(template: str, **facts: Any) -> str:
    page = _environment().get_template(template).render(facts)
    return re.sub(r"\bp (=|&lt;) (?=\d)", r"p&nbsp;\1&nbsp;", page)


def table_page(path: Path, banner: str = "") -> str:
    """One table, for Snakemake's report."""
    return render("table.html", title=path.name, banner=banner, columns=shown_table(path))
