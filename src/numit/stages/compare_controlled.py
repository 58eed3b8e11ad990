"""Each subset's atoms under a control, and their differences from the baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from numit.controls.known import CONTROLS
from numit.errors import warn_user
from numit.files.tsv import collect_columns, format_table
from numit.nulls.base import Null
from numit.pid.atoms import Decomposition, select_atoms
from numit.stages.apply_control import Changes
from numit.stages.fits import Fits
from numit.stages.normalise import normalise_batches, subtract_forms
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

    def average_atoms(self) -> Iterator[dict[str, Any]]:
        """Yield a row for each form and atom, as `average_controlled` does."""
        return average_controlled(self.labels, self.control, self.plain, self.controlled)


def average_controlled(
    labels: dict[str, Any],
    control: str,
    plain: Sequence[Decomposition],
    controlled: Sequence[Decomposition],
) -> Iterator[dict[str, Any]]:
    """Yield each atom's mean, plain and controlled, over the subsets that have both.

    `subset_error` is the standard error that comes of having only so many subsets.
    """
    controlled_values = [list(form.parts().values()) for form in controlled]
    is_defined: Any = np.isfinite(controlled_values).all(axis=(0, 1))
    n_subsets = len(is_defined)
    n_defined = int(is_defined.sum())
    n_undefined = n_subsets - n_defined
    note = ""
    if n_undefined:
        note = (
            f"the control is undefined in {n_undefined} of {n_subsets} subsets, which are left out"
        )
        names = ", ".join(repr(labels[key]) for key in ("subject", "condition") if key in labels)
        warn_user(f"For {names} and {control!r}, {note}.")
    for plain_form, controlled_form in zip(plain, controlled, strict=True):
        for atom, values in controlled_form.parts().items():
            plain_mean = controlled_mean = error = np.nan
            if n_defined:
                plain_mean = plain_form.parts()[atom][is_defined].mean()
                controlled_mean = values[is_defined].mean()
                error = values[is_defined].std() / np.sqrt(max(n_defined - 1, 1))
            yield labels | {
                "control": control,
                "measure": plain_form.measure,
                "normalisation": plain_form.normalisation,
                "atom": atom,
                "plain": plain_mean,
                "controlled": controlled_mean,
                "n_subsets": n_defined,
                "subset_error": error,
                "n_undefined": n_undefined,
                "note": note,
            }


def _decompose_changed(
    fits: Fits, baseline: Block, compared: Block, changes: Changes, split: int
) -> Sides:
    """Return the raw atoms of a baseline and of another condition, after one control's changes."""
    control = CONTROLS[changes.control]
    compared_labels, _ = compared
    side_changes = changes.sides[compared_labels["condition"]]
    sides = []
    for (labels, atoms), change in zip((baseline, compared), side_changes, strict=True):
        plain = select_atoms(atoms, slice(changes.subsets))
        sides.append(
            control.decompose_changed(fits.models[labels["condition"]], plain, change, split)
        )
    return sides


def compare_controlled(
    fits: Fits, raw: Sequence[Block], all_changes: Sequence[Changes], split: int, null: Null
) -> Iterator[Comparison]:
    """Compare each of a subject's conditions with its baseline, under each control.

    `raw` are the plain atoms of the `fits`, and `all_changes` has each control's changes to them.
    """
    baseline, *others = keep_fitted(raw)
    _, baseline_atoms = baseline
    for compared in others:
        labels, atoms = compared
        sides_by_control = [
            _decompose_changed(fits, baseline, compared, changes, split) for changes in all_changes
        ]
        # Baseline and condition alternate: first plain, and then under each control.
        normalised = normalise_batches([baseline_atoms, atoms, *chain(*sides_by_control)], null)
        plain, *controlled = map(subtract_forms, normalised[1::2], normalised[::2])
        for changes, sides, forms in zip(all_changes, sides_by_control, controlled, strict=True):
            plain_forms = [select_atoms(form, slice(changes.subsets)) for form in plain]
            yield Comparison(labels, changes.control, sides, plain_forms, forms)


def tabulate_controlled(
    fits: Fits, raw: Sequence[Block], all_changes: Sequence[Changes], split: int, null: Null
) -> dict[str, str]:
    """Return the text of a subject's three controlled tables.

    `means` covers every control. `raw` and `differences` have each subset under `dynamics`.
    """
    comparisons = list(compare_controlled(fits, raw, all_changes, split, null))
    means = [row for comparison in comparisons for row in comparison.average_atoms()]
    sides, differences = [], []
    for comparison in comparisons:
        if comparison.control == "dynamics":
            labels = comparison.labels | {"subset": fits.fitted}
            for side, atoms in zip(("baseline", "condition"), comparison.sides, strict=True):
                sides.append((labels | {"side": side}, atoms))
            differences += [(labels, form) for form in comparison.controlled]
    return {
        "means": format_table(collect_columns(means)),
        "raw": format_subsets(sides),
        "differences": format_subsets(differences),
    }
