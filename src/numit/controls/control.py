"""What a control has to supply, and the comparison that follows from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from numit.arrays import Array
from numit.pid.atoms import Decomposition, fieldwise
from numit.var.atoms import decompose_var
from numit.var.model import VarModel

Models: TypeAlias = tuple[VarModel, VarModel]
Find: TypeAlias = Callable[[VarModel, Array], Array]
Apply: TypeAlias = Callable[[VarModel, Array], VarModel]


@dataclass(frozen=True)
class Signals:
    """One condition's epochs, and the fit that gives its subsets' models from such epochs."""

    epochs: Sequence[Array]
    fit: Callable[[Sequence[Array]], VarModel]


@dataclass(frozen=True)
class Pair:
    """A baseline and another condition: their models, and their signals if a control asks."""

    models: Models
    signals: Callable[[], Sequence[Signals]]


@dataclass(frozen=True)
class Change:
    """What a control does to one condition: `values` has rows for the subsets `where`."""

    where: Array
    values: Mapping[str, Array]


@dataclass(frozen=True)
class Control:
    """`equalise` finds what makes two conditions alike in one respect, which rules out `cause`.

    `method` says how, for a study's page. `changed` takes the plain models of a change's subsets,
    and its values, to the new models.
    """

    name: str
    cause: str
    method: str
    equalise: Callable[[Pair], Sequence[Change]]
    changed: Callable[[VarModel, Mapping[str, Array]], VarModel]

    def atoms(
        self, model: VarModel, plain: Decomposition, change: Change, split: int | None
    ) -> Decomposition:
        """Only the models that the control changes are decomposed again."""
        if not change.where.size:
            return plain
        changed = self.changed(members(model, change.where), change.values)

        def replaced(old: Array, new: Array) -> Array:
            values = old.copy()
            values[change.where] = new
            return values

        return fieldwise(replaced, plain, decompose_var(changed, split, plain.measure))


def lowering(name: str, cause: str, action: str, find: Find, apply: Apply) -> Control:
    """A control that brings the higher TMI of each subset down to the other.

    `find` gives the amount that takes each model to a TMI, and `apply` the model with that amount.
    """

    def equalise(pair: Pair) -> list[Change]:
        tmis, changes = [model.tmi for model in pair.models], []
        for model, own, other in zip(pair.models, tmis, tmis[::-1], strict=True):
            where = np.flatnonzero(own > other)
            amounts = find(members(model, where), other[where]) if where.size else np.empty(0)
            changes.append(Change(where, {"amounts": amounts}))
        return changes

    method = f"{action} the condition with the higher total information"
    return Control(name, cause, method, equalise, lambda model, own: apply(model, own["amounts"]))


def members(model: VarModel, where: Array | slice) -> VarModel:
    return VarModel(model.coefficients[where], model.noise_covariance[where])
