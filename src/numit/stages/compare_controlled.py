"""Each subset's atoms under a control, and their differences from the baseline."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from numit.controls.known import CONTROLS
from numit.errors import InputWarning
from numit.files.tsv import format_table, from_rows
from numit.nulls.base import Null
from numit.pid.atoms import Decomposition, select_atoms
from numit.stages.apply_control import Changes
from numit.stages.fit_var import Fits
from numit.stages.normalise import forms_of_each, minus
from numit.stages.subset_tables import Block, format_subsets, keep_fitted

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

    def means(self) -> Iterator[dict[str, Any]]:
        return control_means(self.labels, self.control, self.plain, self.controlled)


def control_means(
    labels: dict[str, Any],
    control: str,
    plain: Sequence[Decomposition],
    controlled: Sequence[Decomposition],
) -> Iterator[dict[str, Any]]:
    """Yield each atom's mean, plain and controlled, over the subsets that have both.

    `subset_error` is the standard error that comes of having only so many subsets.
    """
    is_defined: Any = np.isfinite([list(form.parts().values()) for form in controlled]).all(
        axis=(0, 1)
    )
    count, lost = int(is_defined.sum()), int((~is_defined).sum())
    note = ""
    if lost:
        note = (
            f"the control is undefined in {lost} of {len(is_defined)} subsets, which are left out"
        )
        names = ", ".join(repr(labels[key]) for key in ("subject", "condition") if key in labels)
        warnings.warn(f"For {names} and {control!r}, {note}.", InputWarning, stacklevel=2)
    for before, after in zip(plain, controlled, strict=True):
        for atom, values in after.parts().items():
            means = dict.fromkeys(("plain", "controlled"), np.nan)
            error = np.nan
            if count:
                means["plain"] = before.parts()[atom][is_defined].mean()
                means["controlled"] = values[is_defined].mean()
                error = values[is_defined].std() / np.sqrt(max(count - 1, 1))
            yield labels | {
                "control": control,
                "measure": before.measure,
                "normalisation": before.normalisation,
                "atom": atom,
                **means,
                "n_subsets": count,
                "subset_error": error,
                "n_undefined": lost,
                "note": note,
            }


def _controlled(fits: Fits, blocks: Sequence[Block], changes: Changes, split: int) -> Sides:
    control, first = CONTROLS[changes.control], slice(changes.subsets)
    each = zip(blocks, changes.sides[blocks[1][0]["condition"]], strict=True)
    return [
        control.atoms(fits.models[labels["condition"]], select_atoms(atoms, first), change, split)
        for (labels, atoms), change in each
    ]


def compare_controlled(
    fits: Fits, raw: Sequence[Block], every: Sequence[Changes], split: int, null: Null
) -> Iterator[Comparison]:
    """`raw` are the plain atoms of the `fits`, and `every` has each control's changes to them."""
    baseline, *others = keep_fitted(raw)
    for labels, atoms in others:
        pairs = [_controlled(fits, (baseline, (labels, atoms)), own, split) for own in every]
        ranked = forms_of_each([baseline[1], atoms, *chain(*pairs)], null)
        plain, *controlled = map(minus, ranked[1::2], ranked[::2])
        for changes, sides, forms in zip(every, pairs, controlled, strict=True):
            on_the_same = [select_atoms(form, slice(changes.subsets)) for form in plain]
            yield Comparison(labels, changes.control, sides, on_the_same, forms)


def tabulate_controlled(
    fits: Fits, raw: Sequence[Block], every: Sequence[Changes], split: int, null: Null
) -> dict[str, str]:
    """Return the text of a subject's `means`, and of its `raw` atoms and `differences` matched."""
    comparisons = list(compare_controlled(fits, raw, every, split, null))
    means = [row for comparison in comparisons for row in comparison.means()]
    sides, differences = [], []
    for comparison in comparisons:
        if comparison.control == "dynamics":
            labels = comparison.labels | {"subset": fits.fitted}
            for side, atoms in zip(("baseline", "condition"), comparison.sides, strict=True):
                sides.append((labels | {"side": side}, atoms))
            differences += [(labels, form) for form in comparison.controlled]
    return {
        "means": format_table(from_rows(means)),
        "raw": format_subsets(sides),
        "differences": format_subsets(differences),
    }
