"""Each subset's atoms under a control, and their differences from the baseline."""

from collections.abc import Sequence

from numit.controls.control import controlled_atoms
from numit.nulls.base import Null
from numit.stages.apply_control import Changes
from numit.stages.normalise import differences
from numit.stages.subset_tables import Block


def compare_controlled(
    plain: Sequence[Block], changes: Changes, split: int, null: Null
) -> tuple[list[Block], list[Block]]:
    """The raw atoms of both sides of each pair, and their differences in each form."""
    (_, baseline), *others = plain
    raw: list[Block] = []
    compared: list[Block] = []
    for labels, atoms in others:
        before, after = (
            controlled_atoms(own, change, split)
            for own, change in zip((baseline, atoms), changes[labels["condition"]], strict=True)
        )
        raw += [(labels | {"side": "baseline"}, before), (labels | {"side": "condition"}, after)]
        compared += [(labels, change) for change in differences(before, after, null)]
    return raw, compared
