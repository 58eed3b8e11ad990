"""The hemisphere that a region's name gives, and its homologue in the other one."""

import re
from collections.abc import Sequence

from numit.recordings.recording import fold_channel_name

_OPPOSITE = {"l": "r", "lh": "rh", "left": "right", "r": "l", "rh": "lh", "right": "left"}
# No letter may adjoin it, accented ones included: "Région" is not on the right.
_SIDE = re.compile(rf"(?<![^\W\d_])(?:{'|'.join(_OPPOSITE)})(?![^\W\d_])")
# R1, ROI_R_2 and A7r may be a numbering, or stand for "rostral".
_LETTER_BY_NUMBER = re.compile(r"(?<![^\W\d_])[lr](?=[\W_]*\d+[a-z]?$)|(?<=\d)[lr](?![^\W\d_])")


def _get_sign(side: str) -> int:
    """Return the sign of x on this side of the brain."""
    return -1 if side.startswith("l") else 1


def find_homologues(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return the rows (left, right) of each two names that differ only in their side."""
    rows = {fold_channel_name(name): row for row, name in enumerate(names)}
    pairs = []
    for name, row in rows.items():
        for side in _SIDE.finditer(name):
            opposite = name[: side.start()] + _OPPOSITE[side[0]] + name[side.end() :]
            if _get_sign(side[0]) < 0 and opposite in rows:
                pairs.append((row, rows[opposite]))
                break
    return pairs


def infer_sides(names: Sequence[str]) -> list[int]:
    """Return -1 for each name of the left, 1 for each of the right, and 0 for any other.

    An L or R beside a number is a side only if the opposite name is there too.
    """
    sides = []
    for name in names:
        unnumbered = _LETTER_BY_NUMBER.sub("", fold_channel_name(name))
        sides.append(sum({_get_sign(side) for side in _SIDE.findall(unnumbered)}))
    for left, right in find_homologues(names):
        sides[left], sides[right] = -1, 1
    return sides
