"""Each subset's atoms under a control, and their differences from the baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from numit.controls.known import CONTROLS
from numit.nulls.base import Null
from numit.pid.atoms import Decomposition
from numit.stages.apply_control import Changes
from numit.stages.fit_var import Fits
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
    fits: Fits, raw: Sequence[Block], every: Sequence[Changes], split: int, null: Null
) -> Iterator[Comparison]:
    """`raw` are the plain atoms of the `fits`, and `every` has each control's changes to them."""
    (first_labels, baseline), *others = raw
    for labels, atoms in others:
        plain = differences(baseline, atoms, null)
        models = [fits.models[own["condition"]] for own in (first_labels, labels)]
        for changes in every:
            control, first = CONTROLS[changes.control], slice(changes.subsets)
            each = zip(models, (baseline, atoms), changes.sides[labels["condition"]], strict=True)
            sides = [control.atoms(m, _some(own, first), change, split) for m, own, change in each]
            on_the_same = [_some(form, first) for form in plain]
            yield Comparison(
                labels, control.name, sides, on_the_same, differences(sides[0], sides[1], null)
            )
