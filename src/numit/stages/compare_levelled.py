"""The controls between groups: all recordings of two groups are brought to one common level."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from numit.cohort.contrasts import Contrast
from numit.controls.control import Side
from numit.controls.known import CONTROLS
from numit.controls.level import Trait, common_level
from numit.files import archive
from numit.files.atomic import PathLike
from numit.nulls.base import Null
from numit.pid.atoms import Decomposition, select_atoms
from numit.stages.compare_controlled import control_means
from numit.stages.normalise import forms_of_each, minus
from numit.stages.subset_tables import Block, keep_fitted

# By control: the trait of each of a subject's recordings, or the level of each compared group.
Traits = Mapping[str, Sequence[Trait]]


def survey(sides: Mapping[str, Side], controls: Sequence[str]) -> Traits:
    return {c: [CONTROLS[c].survey(side, None).trait for side in sides.values()] for c in controls}


def common_levels(
    subjects: Sequence[Traits], groups: Sequence[str], contrasts: Sequence[Contrast]
) -> Traits:
    """Each is of one group and the reference group, so that no third group has a say in it."""
    levels: dict[str, list[Trait]] = {name: [] for name in subjects[0]}
    for both, name in product(_pairs_of_groups(contrasts), levels):
        members = (own for own, group in zip(subjects, groups, strict=True) if group in both)
        traits = [trait for own in members for trait in own[name]]
        levels[name].append(common_level(traits, CONTROLS[name].pooling))
    return levels


def _pairs_of_groups(contrasts: Sequence[Contrast]) -> list[tuple[str, str]]:
    return list(dict.fromkeys((own.group, own.reference_group) for own in contrasts))


def _values(conditions: Sequence[list[Decomposition]]) -> list[list[Decomposition]]:
    """In each form: each condition's change from the baseline, or the only condition itself."""
    baseline, *others = conditions
    return [minus(own, baseline) for own in others] or [baseline]


def compare_levelled(
    sides: Mapping[str, Side],
    raw: Sequence[Block],
    levels: Traits,
    contrasts: Sequence[Contrast],
    split: int,
    null: Null,
) -> Iterator[dict[str, Any]]:
    """A subject's mean of each atom, plain and under each control, for each `compared_group`."""
    count = len(next(iter(sides.values())).regions)
    plain = [select_atoms(atoms, slice(count)) for _, atoms in keep_fitted(raw)]
    batches, cases = list(plain), []
    for (number, both), name in product(enumerate(_pairs_of_groups(contrasts)), levels):
        if raw[0][0]["group"] in both:
            control, level = CONTROLS[name], levels[name][number]
            each = zip(sides.values(), plain, strict=True)
            batches += (
                control.atoms(s.model, p, control.to_level(s, level), split) for s, p in each
            )
            cases.append((both[0], name))
    ranked = forms_of_each(batches, null)
    before, *after = (_values(ranked[at : at + len(raw)]) for at in range(0, len(ranked), len(raw)))
    for (group, name), levelled in zip(cases, after, strict=True):
        for (labels, _), *forms in zip(raw[1:] or raw, before, levelled, strict=True):
            yield from control_means(labels | {"compared_group": group}, name, *forms)


def save_traits(path: PathLike, traits: Traits) -> None:
    names = {control: [list(trait.names) for trait in own] for control, own in traits.items()}
    arrays = {
        f"{control}.{number}": np.asarray(trait.values)
        for control, own in traits.items()
        for number, trait in enumerate(own)
    }
    archive.save(path, "traits", {"names": names}, arrays)


def load_traits(path: PathLike) -> Traits:
    facts, arrays = archive.load(path, "traits")
    return {
        control: [Trait(names, arrays[f"{control}.{number}"]) for number, names in enumerate(own)]
        for control, own in facts["names"].items()
    }
