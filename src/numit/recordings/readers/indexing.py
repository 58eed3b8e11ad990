"""Following an expression such as tc{3,4}, runs(2).data or bold[:, :, 0] into a file's variables.

Braces and round brackets count from 1 and include the end of a range, as in MATLAB. Square
brackets count from 0 and leave it out, as in NumPy.
"""

import re
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from numit.errors import InputError, suggestion

_STEP = re.compile(r"\s*(?:\.?(?P<field>[^\W\d]\w*)|(?P<open>[{(\[])(?P<indices>[^])}]*)[])}])")


def _index(text: str, size: int, matlab: bool) -> int | slice:
    words = [word.strip().replace("end", str(size)) for word in text.split(":")]
    if len(words) > 2 or not all(re.fullmatch(r"-?\d+" + "|" * (":" in text), w) for w in words):
        raise InputError(f"{text!r} is no index. Give a number, a range such as 1:100, or a colon.")
    numbers = [int(word) if word else None for word in words]
    lowest, highest = (1, size) if matlab else (-size, size - (len(words) == 1))
    if any(number is not None and not lowest <= number <= highest for number in numbers):
        counting = "{} and () count from 1" if matlab else "[] counts from 0"
        raise InputError(f"The index {text.strip()} is outside an axis of {size}. {counting}.")
    first = None if numbers[0] is None else numbers[0] - matlab
    return first if len(words) == 1 and first is not None else slice(first, numbers[-1])


def _for_each_axis(texts: list[str], shape: tuple[int, ...], matlab: bool) -> list[str]:
    if "..." in texts:
        at = texts.index("...")
        return texts[:at] + [":"] * (len(shape) - len(texts) + 1) + texts[at + 1 :]
    if not matlab and len(texts) <= len(shape):
        return texts + [":"] * (len(shape) - len(texts))
    # Axes of size 1 are gone once a MATLAB file is read, so their indices have to go too.
    readings = {
        tuple(texts[at] for at in kept)
        for kept in combinations(range(len(texts)), len(shape))
        if all(text == "1" for at, text in enumerate(texts) if at not in kept)
    }
    if len(readings) != 1:
        raise InputError(f"Give one index for each axis of its shape, {shape}.")
    return list(readings.pop())


def _indexed(value: Any, indices: str, matlab: bool) -> Any:
    if not isinstance(value, np.ndarray):
        items = value if isinstance(value, list) else [value]
        value = np.fromiter(items, object, len(items))
    texts = _for_each_axis([text.strip() for text in indices.split(",")], value.shape, matlab)
    chosen = value[tuple(map(_index, texts, value.shape, [matlab] * value.ndim))]
    is_row = isinstance(chosen, np.ndarray) and chosen.dtype == object and chosen.ndim == 1
    return list(chosen) if is_row else chosen


def follow(variables: Mapping[str, Any], expression: str) -> tuple[str, Any, dict[str, Any]]:
    """The last name in the expression, the value that it gives, and the variables around that."""
    name, position = "", 0
    value: Any = variables
    around: dict[str, Any] = {}
    while position < len(expression):
        if not (step := _STEP.match(expression, position)):
            raise InputError("Write it as in MATLAB, x{3,4} or x(:,:,3), or as in NumPy, x[2].")
        position = step.end()
        if step["open"]:
            if step["open"] == "{" and isinstance(value, np.ndarray) and value.dtype != object:
                value = [value]  # A cell array of one cell is read as its content.
            value = _indexed(value, step["indices"], matlab=step["open"] != "[")
            continue
        fields = value if isinstance(value, Mapping) else {}
        if (name := step["field"]) not in fields:
            known = [field for field in fields if not field.startswith("__")]
            advice = suggestion(name, known) if known else "pick one struct first, as in x(1).data."
            raise InputError(f"There is no variable or field {name!r}: {advice}")
        around, value = around | dict(fields), fields[name]
    return name, value, around
