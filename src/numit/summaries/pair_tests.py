"""Testing every pair of regions, each region's gradient, and the means over all pairs."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.cohort.contrasts import Contrast
from numit.cohort.covariates import Covariates, design_of
from numit.errors import InputError, InputWarning, listed
from numit.pid.phiid import SUMS, synergy_gradient
from numit.summaries.estimate import Estimate, estimate
from numit.summaries.t_tests import with_fdr

_OF_EACH_PAIR = ("rtr", "sts", "sts_independent", "rtr_numit", "sts_numit")
_ON_AVERAGE = (*_OF_EACH_PAIR, "tmi", *SUMS)

Loaded = tuple[Mapping[str, str], Mapping[str, Array]]


def shared_regions(lists: Sequence[Sequence[str]]) -> list[str]:
    sets = [set(map(str.casefold, own)) for own in lists]
    shared = [name for name in lists[0] if all(name.casefold() in own for own in sets)]
    if len(shared) < 2:
        raise InputError(
            "The subjects share no pair of regions. Give their channels the same names."
        )
    if others := set.union(*sets) - set.intersection(*sets):
        message = (
            f"Some subjects lack {listed(sorted(others))}, so the tests of pairs leave them out."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return shared


def _labels(regions: Sequence[str]) -> pd.DataFrame:
    """What each number of `_flattened` is. Each `quantity` and `level` is corrected by itself."""
    x, y = (np.array(regions, dtype=object)[own] for own in np.triu_indices(len(regions), 1))
    parts = [
        {"level": "pair", "quantity": name, "region_x": x, "region_y": y} for name in _OF_EACH_PAIR
    ]
    parts.append({"level": "region", "quantity": "gradient", "region_x": regions, "region_y": ""})
    parts.append({"level": "mean", "quantity": _ON_AVERAGE, "region_x": "", "region_y": ""})
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def _flattened(arrays: Mapping[str, Array], condition: int, regions: Sequence[str]) -> Array:
    own = [name.casefold() for name in arrays["regions"].tolist()]
    rows = np.ix_(*[[own.index(name.casefold()) for name in regions]] * 2)
    matrices = {name: arrays[name][condition][rows].astype(float) for name in _ON_AVERAGE}
    pairs = {name: matrix[np.triu_indices(len(regions), 1)] for name, matrix in matrices.items()}
    gradient = synergy_gradient(matrices["sts"], matrices["rtr"])
    means = [values.mean() for values in pairs.values()]
    return np.concatenate([*(pairs[name] for name in _OF_EACH_PAIR), gradient, means])


def _tested(own: Array, others: Array, found: Estimate) -> dict[str, Any]:
    return {
        "mean": own.mean(axis=0),
        "mean_reference": others.mean(axis=0),
        "difference": found.effect,
        "p_value": found.p_value,
        "note": np.where(found.is_tested, "", "the subjects do not vary, so no test"),
    }


def _comparisons(
    values: Mapping[tuple[str, str], Mapping[str, Array]],
    contrasts: Sequence[Contrast],
    covariates: Covariates,
) -> Iterator[dict[str, Any]]:
    """`values` are by group and subject, and then by condition, any baseline first."""
    sides: dict[tuple[str, str], list[tuple[Array, Array]]] = {}
    for (group, _), by_condition in values.items():
        baseline, *others = by_condition
        for condition in others:
            sides.setdefault((group, condition), []).append(
                (by_condition[condition], by_condition[baseline])
            )
    for (group, condition), pairs in sides.items():
        after, before = np.swapaxes(pairs, 0, 1)
        names = {"group": group, "condition": condition, "reference_group": ""}
        yield names | _tested(after, before, estimate(after - before))

    def of(group: str, condition: str, subjects: Sequence[str]) -> Array:
        own = [values[group, subject] for subject in subjects]
        return np.array([v[condition] - (next(iter(v.values())) if len(v) > 1 else 0) for v in own])

    for c in contrasts:
        both = (
            of(c.group, c.condition, c.subjects),
            of(c.reference_group, c.reference_condition, c.reference_subjects),
        )
        names = {"group": c.group, "condition": c.condition, "reference_group": c.reference_group}
        yield names | _tested(*both, estimate(c.rows(*both), design_of(c, covariates)))


def pair_tests(
    subjects: Iterable[Loaded],
    regions: Sequence[str],
    contrasts: Sequence[Contrast],
    covariates: Covariates,
) -> pd.DataFrame:
    """Each condition against its baseline, and each group against the reference group."""
    values = {
        (facts["group"], facts["subject"]): {
            name: _flattened(arrays, at, regions)
            for at, name in enumerate(arrays["conditions"].tolist())
        }
        for facts, arrays in subjects
    }
    labels, tables = _labels(regions), []
    for comparison in _comparisons(values, contrasts, covariates):
        table = labels.assign(**comparison)
        family = table["level"] + table["quantity"].where(table["level"] != "mean", "")
        tables.append(pd.concat(with_fdr(own) for _, own in table.groupby(family)).sort_index())
    numbers = ["mean", "mean_reference", "difference", "p_value", "p_fdr", "note"]
    return pd.concat(tables)[["group", "condition", "reference_group", *labels, *numbers]]
