"""Each subset's atoms under a control, and their differences from the baseline."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from numit.controls.control import controlled_atoms
from numit.nulls.base import Null
from numit.pid.atoms import Decomposition
from numit.stages.apply_control import Changes
from numit.stages.normalise import differences
from numit.stages.subset_tables import Block


@dataclass(frozen=True)
class Comparison:
    """One condition against its baseline under one control.

    `sides` are their raw atoms, and `plain` and `controlled` the differences in each form.
    """

    labels: dict[str, Any]
    control: str
    sides: Sequence[Decomposition]
    plain: Sequence[Decomposition]
    controlled: Sequence[Decomposition]

    def raw_blocks(self) -> list[Block]:
        named = zip(("baseline", "condition"), self.sides, strict=True)
        return [(self.labels | {"side": side}, atoms) for side, atoms in named]

    def means(self) -> Iterator[dict[str, Any]]:
        """`subset_error` is the standard error that comes of having only so many subsets."""
        for plain, controlled in zip(self.plain, self.controlled, strict=True):
            for atom, values in controlled.parts().items():
                yield self.labels | {
                    "control": self.control,
                    "measure": plain.measure,
                    "normalisation": plain.normalisation,
                    "atom": atom,
                    "plain": plain.parts()[atom].mean(),
                    "controlled": values.mean(),
                    "n_subsets": len(values),
                    "subset_error": values.std() / np.sqrt(max(len(values) - 1, 1)),
                }


def _some(atoms: Decomposition, where: slice) -> Decomposition:
    parts: dict[str, Any] = {name: part[where] for name, part in atoms.parts().items()}
    return replace(atoms, tmi=atoms.tmi[where], **parts)


def compare_controlled(
    raw: Sequence[Block], by_control: Mapping[str, Changes], split: int, null: Null
) -> Iterator[Comparison]:
    (_, baseline), *others = raw
    for labels, atoms in others:
        plain = differences(baseline, atoms, null)
        for control, changes in by_control.items():
            first = slice(changes.subsets)
            pairs = zip((baseline, atoms), changes.sides[labels["condition"]], strict=True)
            sides = [controlled_atoms(_some(own, first), change, split) for own, change in pairs]
            on_the_same = [_some(form, first) for form in plain]
            yield Comparison(
                labels, control, sides, on_the_same, differences(sides[0], sides[1], null)
            )
