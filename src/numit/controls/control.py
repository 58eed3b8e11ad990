"""What a control has to supply, and the comparison that follows from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from numit.arrays import Array
from numit.controls.level import Pooling, Trait, common_level, low_end
from numit.pid.atoms import Decomposition, fieldwise
from numit.undefined import fill_where_defined
from numit.var.atoms import decompose_var
from numit.var.model import VarModel

Find: TypeAlias = Callable[[VarModel, Array], Array]
Apply: TypeAlias = Callable[[VarModel, Array], VarModel]


@dataclass(frozen=True)
class Signals:
    """One recording's epochs, and the fit that gives its subsets' models from such epochs.

    The models are `packed`, with NaN for any that cannot be fitted.
    """

    epochs: Sequence[Array]
    fit: Callable[[Sequence[Array]], Mapping[str, Array]]


@dataclass(frozen=True)
class Side:
    """One recording. Each subset has a `model`, and `regions` that are rows of `channels`."""

    model: VarModel
    channels: Sequence[str]
    regions: Array
    signals: Callable[[], Signals]


@dataclass(frozen=True)
class Change:
    """What a control does to one recording: `values` has rows for the subsets `where`."""

    where: Array
    values: Mapping[str, Array]


class Survey(NamedTuple):
    """A recording's `trait`, and the change that takes it to other values of that."""

    trait: Trait
    change_to: Callable[[Array], Change]


@dataclass(frozen=True)
class Control:
    """It makes recordings alike in one trait, which rules out `cause`. `method` says how.

    `survey` takes a recording and, within a subject, the one that has the same subsets. `pooling`
    gives the level that all are brought to. `changed` takes the plain models of a change's
    subsets, and its values, to the new models.
    """

    name: str
    cause: str
    method: str
    survey: Callable[[Side, Side | None], Survey]
    pooling: Pooling
    changed: Callable[[VarModel, Mapping[str, Array]], VarModel]

    def equalise(self, sides: Sequence[Side], paired: bool) -> list[Change]:
        """For the two conditions of one subject, or else for the recordings of several."""
        partners = sides[::-1] if paired else [None] * len(sides)
        surveys = [self.survey(*both) for both in zip(sides, partners, strict=True)]
        level = common_level([survey.trait for survey in surveys], self.pooling)
        return [change_to(level.on(trait)) for trait, change_to in surveys]

    def to_level(self, side: Side, level: Trait) -> Change:
        """One recording's part of `equalise`, where a study's are too many to hold at once."""
        trait, change_to = self.survey(side, None)
        return change_to(level.on(trait))

    def atoms(
        self, model: VarModel, plain: Decomposition, change: Change, split: int | None
    ) -> Decomposition:
        """Decompose the models that the control changes again. Where that fails, give NaN."""
        result = fieldwise(np.copy, plain)
        columns = result.parts() | {"tmi": result.tmi}
        for values in columns.values():
            values[change.where] = np.nan

        def fill(part: slice) -> None:
            where = change.where[part]
            amounts = {name: values[part] for name, values in change.values.items()}
            changed = self.changed(members(model, where), amounts)
            atoms = decompose_var(changed, split, plain.measure)
            for name, values in columns.items():
                values[where] = getattr(atoms, name)

        fill_where_defined(fill, len(change.where))
        return result


def lowering(name: str, cause: str, action: str, find: Find, apply: Apply) -> Control:
    """A control that brings each subset's TMI down to the others'.

    `find` gives the amount that takes each model to a TMI, and `apply` the model with that amount.
    """

    def survey(side: Side, partner: Side | None) -> Survey:
        tmi = side.model.tmi
        # Subjects have subsets of their own, which are matched by the rank of their TMI.
        order = np.arange(len(tmi)) if partner else np.argsort(tmi)

        def change_to(level: Array) -> Change:
            target = level[0, np.argsort(order)]
            where = np.flatnonzero(tmi > target)
            amounts = np.full(len(where), np.nan)

            def fill(part: slice) -> None:
                amounts[part] = find(members(side.model, where[part]), target[where[part]])

            fill_where_defined(fill, len(where))
            return Change(where, {"amounts": amounts})

        return Survey(Trait(["tmi"], tmi[None, order]), change_to)

    method = f"{action} until the total information was equal"
    return Control(name, cause, method, survey, low_end, lambda m, own: apply(m, own["amounts"]))


def members(model: VarModel, where: Array | slice) -> VarModel:
    return VarModel(model.coefficients[where], model.noise_covariance[where])
