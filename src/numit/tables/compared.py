"""Each comparison that a study's design makes, of any arrays that its subjects have."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.cohort.contrasts import Contrast
from numit.cohort.covariates import Covariates, design_of
from numit.cohort.order import order_keys
from numit.errors import InputWarning, listed
from numit.recordings.recording import folded
from numit.stats.families import Component, Graph, correct_family
from numit.streams import stream

# By group and subject, and then by condition, any baseline first.
Values = Mapping[tuple[str, str], Mapping[str, Array]]
_ADJUSTED = "adjusted for the covariates"
COMPARISON = ["group", "condition", "reference_group"]


@dataclass(frozen=True)
class Comparisons:
    """What a study compares, and how its tests are corrected."""

    contrasts: Sequence[Contrast]
    covariates: Covariates
    permutations: int
    seed: int
    conditions: Sequence[str] = ()

    @classmethod
    def of(cls, contrasts: Sequence[Mapping[str, Any]], **others: Any) -> Self:
        """From a rule's parameter, which is plain data."""
        return cls([Contrast(**fields) for fields in contrasts], **others)


@dataclass(frozen=True)
class Compared:
    """`values` are in the rows of `design`, and come from the sides `own` and `others`."""

    names: dict[str, str]
    own: Array
    others: Array
    values: Array
    design: Array
    study: Comparisons
    people: Array | None = None

    def tested(
        self, family: Any, graph: Graph | None = None
    ) -> tuple[dict[str, Any], Sequence[Component]]:
        """The columns of a table for the entries `family`, which are corrected together."""
        rng = stream(self.study.seed, "permutations", *self.names.values())
        values, count = self.values[:, family], self.study.permutations
        found = correct_family(values, self.design, count, rng, graph, self.people)
        sides = {"mean": self.own, "mean_reference": self.others}
        means = {name: side[:, family].mean(axis=0) for name, side in sides.items()}
        columns = means | {"difference": found.tests.effect} | found.tests.columns()
        columns |= {"p_fwe": found.p_fwe, "note": found.tests.note}
        if "HC3" in found.tests.test:
            columns["note"] = np.where(found.tests.is_tested, _ADJUSTED, columns["note"])
        return columns, found.components


def compared(values: Values, study: Comparisons) -> Iterator[Compared]:
    """Each condition against its baseline, and then each group against the reference group."""
    sides: dict[tuple[str, str], list[tuple[Array, Array]]] = {}
    for (group, _), by_condition in values.items():
        baseline, *others = by_condition
        for condition in others:
            pair = by_condition[condition], by_condition[baseline]
            sides.setdefault((group, condition), []).append(pair)
    for group, condition in order_keys(sides, study.conditions):
        pairs = sides[group, condition]
        after, before = np.swapaxes(pairs, 0, 1)
        names = dict(zip(COMPARISON, (group, condition, ""), strict=True))
        yield Compared(names, after, before, after - before, np.ones((len(pairs), 1)), study)

    def side(group: str, condition: str, subjects: Sequence[str]) -> Array:
        own = [values[group, subject] for subject in subjects]
        return np.array([v[condition] - (next(iter(v.values())) if len(v) > 1 else 0) for v in own])

    for c in study.contrasts:
        both = (
            side(c.group, c.condition, c.subjects),
            side(c.reference_group, c.reference_condition, c.reference_subjects),
        )
        names = {name: getattr(c, name) for name in COMPARISON}
        yield Compared(names, *both, c.rows(*both), design_of(c, study.covariates), study, c.people)


def shared_regions(regions: pd.DataFrame, channels: Sequence[Sequence[str]]) -> pd.DataFrame:
    """The rows of regions.tsv that each subject has among its `channels`."""
    sets = [set(map(folded, own)) for own in channels]
    names = regions["channel"].map(folded)
    is_shared = names.isin(set.intersection(*sets))
    if len(lost := regions["region"][names.isin(set.union(*sets)) & ~is_shared]):
        message = f"Some subjects lack {listed(lost)}, so the tests by region leave them out."
        warnings.warn(message, InputWarning, stacklevel=2)
    return regions[is_shared].reset_index(drop=True)


def by_design(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The study's first comparisons, which are within subjects if it has pairs, and its groups'."""
    is_within = table["reference_group"] == ""
    return table[is_within] if is_within.any() else table, table[~is_within]


def together(first: pd.DataFrame, between: pd.DataFrame) -> pd.DataFrame:
    """The table that `by_design` split."""
    is_apart = len(between) and (first["reference_group"] == "").any()
    return pd.concat([first, between], ignore_index=True) if is_apart else first
