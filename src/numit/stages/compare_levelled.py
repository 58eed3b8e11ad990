"""The controls between groups: all recordings of two groups are brought to one common level."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from numit.controls.control import Side
from numit.controls.known import CONTROLS
from numit.controls.level import Trait, common_level
from numit.files import archive
from numit.files.atomic import PathLike
from numit.files.tsv import Columns, from_rows
from numit.nulls.base import Null
from numit.pid.atoms import Decomposition, select_atoms
from numit.stages.compare_controlled import control_means
from numit.stages.normalise import forms_of_each, minus
from numit.stages.subset_tables import Block, keep_fitted

# By control: the trait of each of a subject's recordings, or the level of each compared group.
Traits = Mapping[str, Sequence[Trait]]


def survey(sides: Mapping[str, Side], controls: Sequence[str]) -> Traits:
    return {c: [CONTROLS[c].survey(side, None).trait for side in sides.values()] for c in controls}


def find_common_levels(
    subjects: Sequence[Traits], groups: Sequence[str], references: Mapping[str, str]
) -> Traits:
    """Find a level for each group with its reference, so that no third group has a say in it.

    `groups` has each subject's group, and `references` each compared group's reference group.
    """
    levels: dict[str, list[Trait]] = {control: [] for control in subjects[0]}
    for both, control in product(references.items(), levels):
        members = (traits for traits, group in zip(subjects, groups, strict=True) if group in both)
        recordings = [trait for traits in members for trait in traits[control]]
        levels[control].append(common_level(recordings, CONTROLS[control].pooling))
    return levels


def _find_tested_values(conditions: Sequence[list[Decomposition]]) -> list[list[Decomposition]]:
    """Return each condition's change from the baseline, or the only condition, in each form."""
    baseline, *others = conditions
    return [minus(forms, baseline) for forms in others] or [baseline]


def compare_levelled(
    sides: Mapping[str, Side],
    raw: Sequence[Block],
    levels: Traits,
    references: Mapping[str, str],
    split: int,
    null: Null,
) -> Columns:
    """Average a subject's atoms, plain and under each control, for each `compared_group`."""
    count = len(next(iter(sides.values())).regions)
    plain = [select_atoms(atoms, slice(count)) for _, atoms in keep_fitted(raw)]
    batches, cases = list(plain), []
    for (number, both), name in product(enumerate(references.items()), levels):
        if raw[0][0]["group"] in both:
            control, level = CONTROLS[name], levels[name][number]
            for side, atoms in zip(sides.values(), plain, strict=True):
                batches.append(
                    control.atoms(side.model, atoms, control.to_level(side, level), split)
                )
            cases.append((both[0], name))

    ranked = forms_of_each(batches, null)
    starts = range(0, len(ranked), len(raw))
    before, *after = (_find_tested_values(ranked[start : start + len(raw)]) for start in starts)
    rows: list[dict[str, Any]] = []
    for (group, name), levelled in zip(cases, after, strict=True):
        for (labels, _), *forms in zip(raw[1:] or raw, before, levelled, strict=True):
            rows += control_means(labels | {"compared_group": group}, name, *forms)
    return from_rows(rows)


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
