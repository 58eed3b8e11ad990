"""What a control has to supply, and the comparison that follows from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from numit.arrays import Array
from numit.pid.atoms import Decomposition
from numit.var.atoms import decompose_var
from numit.var.model import VarModel

Models: TypeAlias = tuple[VarModel, VarModel]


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
    """The models that a control puts in place of one condition's, in the subsets `where`."""

    where: Array
    models: VarModel | None


@dataclass(frozen=True)
class Control:
    """`equalise` makes the two conditions alike in one respect, which rules out `cause`."""

    name: str
    cause: str
    equalise: Callable[[Pair], Sequence[Change]]


def lower_the_higher(pair: Pair, lower: Callable[[VarModel, Array], VarModel]) -> list[Change]:
    """In each subset, have `lower` bring the model with the higher TMI down to the other's."""
    tmis = [model.tmi for model in pair.models]
    changes = []
    for model, own, other in zip(pair.models, tmis, tmis[::-1], strict=True):
        where = np.flatnonzero(own > other)
        changes.append(
            Change(where, lower(members(model, where), other[where]) if where.size else None)
        )
    return changes


def members(model: VarModel, where: Array | slice) -> VarModel:
    return VarModel(model.coefficients[where], model.noise_covariance[where])


def controlled_atoms(plain: Decomposition, change: Change, split: int | None) -> Decomposition:
    """The atoms under a control. Only the models that it changed are decomposed again."""
    if change.models is None:
        return plain
    fresh = decompose_var(change.models, split, plain.measure)
    values = {name: np.array(getattr(plain, name)) for name in (*plain.names(), "tmi")}
    for name, column in values.items():
        column[change.where] = getattr(fresh, name)
    return replace(plain, **values)  # type: ignore[arg-type]
