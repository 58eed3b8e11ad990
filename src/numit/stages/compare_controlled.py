"""Each subset's atoms under a control, and their differences from the baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from numit.controls.known import CONTROLS
from numit.nulls.base import Null
from numit.pid.atoms import Decomposition
from numit.stages.apply_control import Changes
from numit.stages.fit_var import Fits
from numit.stages.normalise import forms_of_each, minus, some_subsets
from numit.stages.subset_tables import Block

# The atoms of a baseline and of another condition.
Sides = Sequence[Decomposition]


@dataclass(frozen=True)
class Comparison:
    """One condition against its baseline under one control.

    `sides` are their raw atoms, and `plain` and `controlled` the differences in each form.
    """

    labels: dict[str, Any]
    control: str
    sides: Sides
    plain: Sequence[Decomposition]
    controlled: Sequence[Decomposition]

    def raw_blocks(self) -> list[Block]:
        named = zip(("baseline", "condition"), self.sides, strict=True)
        return [(self.labels | {"side": side}, atoms) for side, atoms in named]

    def means(self) -> Iterator[dict[str, Any]]:
        return control_means(self.labels, self.control, self.plain, self.controlled)


def control_means(
    labels: dict[str, Any],
    control: str,
    plain: Sequence[Decomposition],
    controlled: Sequence[Decomposition],
) -> Iterator[dict[str, Any]]:
    """`subset_error` is the standard error that comes of having only so many subsets."""
    for before, after in zip(plain, controlled, strict=True):
        for atom, values in after.parts().items():
            yield labels | {
                "control": control,
                "measure": before.measure,
                "normalisation": before.normalisation,
                "atom": atom,
                "plain": before.parts()[atom].mean(),
                "controlled": values.mean(),
                "n_subsets": len(values),
                "subset_error": values.std() / np.sqrt(max(len(values) - 1, 1)),
            }


def _controlled(fits: Fits, blocks: Sequence[Block], changes: Changes, split: int) -> Sides:
    control, first = CONTROLS[changes.control], slice(changes.subsets)
    each = zip(blocks, changes.sides[blocks[1][0]["condition"]], strict=True)
    return [
        control.atoms(fits.models[labels["condition"]], some_subsets(atoms, first), change, split)
        for (labels, atoms), change in each
    ]


def compare_controlled(
    fits: Fits, raw: Sequence[Block], every: Sequence[Changes], split: int, null: Null
) -> Iterator[Comparison]:
    """`raw` are the plain atoms of the `fits`, and `every` has each control's changes to them."""
    baseline, *others = raw
    for labels, atoms in others:
        pairs = [_controlled(fits, (baseline, (labels, atoms)), own, split) for own in every]
        ranked = forms_of_each([baseline[1], atoms, *chain(*pairs)], null)
        plain, *controlled = map(minus, ranked[1::2], ranked[::2])
        for changes, sides, forms in zip(every, pairs, controlled, strict=True):
            on_the_same = [some_subsets(form, slice(changes.subsets)) for form in plain]
            yield Comparison(labels, changes.control, sides, on_the_same, forms)
