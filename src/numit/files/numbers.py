"""Columns of numbers, in which one cell may show what the comma of another means."""

import math
import re
from collections.abc import Sequence

from numit.errors import InputError
from numit.files.text import parse_number, trim_spaces

_SIGN = r"[-+\N{MINUS SIGN}]?"
# A whole number with its digits in threes, by the mark between them, and any decimals after it.
_GROUPED = {
    ",": re.compile(_SIGN + r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(_SIGN + r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_SPACER = r"[\s'\N{RIGHT SINGLE QUOTATION MARK}]"
_SPACED = re.compile(_SIGN + rf"[1-9]\d{{0,2}}({_SPACER}\d{{3}})+([.,]\d*)?")


def _remove_spacers(text: str) -> str:
    """Remove the spaces or apostrophes between thousands, which can mean nothing else."""
    return re.sub(_SPACER, "", text) if _SPACED.fullmatch(text) else text


def _find_thousands_mark(texts: Sequence[str]) -> str | None:
    """Return the mark of thousands, if the column has one, and refuse one that is unclear."""
    for mark, other_mark in (",.", ".,"):
        grouped = [text for text in texts if _GROUPED[mark].fullmatch(text)]
        if not grouped:
            continue
        others = set(texts) - set(grouped)
        decimals = [text for text in others if parse_number(text) is not None]
        # No decimal looks like 1,200,000 or 1,200.5, and no thousands look like 0,125 or 3,5.
        is_thousands = any(parse_number(text) is None for text in grouped)
        is_decimal = any(mark in text for text in decimals)
        if mark == "." and not is_thousands:
            # A point is a decimal point, unless the column's decimals have commas.
            is_decimal = is_decimal or not any(other_mark in text for text in decimals)
        if is_thousands == is_decimal:
            raise InputError(
                f"{grouped[0]!r} could be thousands or decimals. Write the column without marks "
                "for thousands, and with a decimal point."
            )
        if is_thousands:
            return mark
    return None


def parse_number_column(cells: Sequence[str]) -> list[float | None]:
    """Parse the cells of one column, with None for each that is not a finite number.

    A column is refused if nothing in it tells thousands from decimals, as with 1,200 and 1,350.
    """
    texts = [_remove_spacers(trim_spaces(cell)) for cell in cells]
    mark = _find_thousands_mark(texts)
    numbers: list[float | None] = []
    for text in texts:
        if mark and _GROUPED[mark].fullmatch(text):
            number = parse_number(text.replace(mark, ""))
        else:
            number = parse_number(text)
        numbers.append(number if number is not None and math.isfinite(number) else None)
    return numbers
