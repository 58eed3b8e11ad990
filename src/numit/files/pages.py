"""Tables as HTML, for reading in the report."""

import html
import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from numit.files.tsv import TEXT_COLUMNS, read_columns

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{title}</title>
<style>
body {{font: 14px/1.4 system-ui, sans-serif; margin: 1.5em; color: #222; background: #fff}}
table {{border-collapse: collapse}}
th, td {{padding: .3em .7em; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top}}
th {{position: sticky; top: 0; background: #fff; border-bottom: 2px solid #222}}
.fails {{background: #fbe3d3}}
</style>
<p>{title}</p>
<table>
{rows}
</table></html>
"""


def _rounded(cell: str) -> str:
    with suppress(ValueError):
        return f"{float(cell):.4g}" if not cell.isdigit() else cell
    return cell


def _flattened(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and value:
        for name, inner in value.items():
            yield from _flattened(inner, f"{key}.{name}" if key else name)
    else:
        yield key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _row(cells: Sequence[str], tag: str) -> str:
    start = '<tr class="fails">' if "fails" in cells else "<tr>"
    return start + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def page(path: Path, banner: str = "") -> str:
    """A TSV table with its numbers rounded, or the keys and values of a JSON record."""
    if path.suffix == ".json":
        keys, values = zip(*_flattened(json.loads(path.read_text(encoding="utf-8"))), strict=True)
        columns: dict[str, Sequence[str]] = {"key": keys, "value": values}
    else:
        columns = {
            name: cells if name in TEXT_COLUMNS else list(map(_rounded, cells))
            for name, cells in read_columns(path).items()
        }
    body = (_row(cells, "td") for cells in zip(*columns.values(), strict=True))
    title = f"{path.name}. {banner}" if banner else path.name
    return _PAGE.format(
        title=html.escape(title), rows="\n".join([_row(list(columns), "th"), *body])
    )
