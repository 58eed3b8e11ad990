"""Each subject's covariates, from the text of a sheet to the columns of a regression."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.cohort.entries import Entry
from numit.errors import InputError, collected, listed, lookalikes, refuse
from numit.files.text import as_number, composed
from numit.stats.contrast import Contrast

# By covariate, group and subject: a number, or the name of a category.
Covariates = dict[str, dict[str, dict[str, float | str]]]

_MISSING = {"", "-", "?", "na", "n/a", "#n/a", "nan", "null"}


def cell_value(entry: Entry, column: str) -> float | str | None:
    """A number, a name, or None for an empty cell and its like."""
    if (text := entry.covariates[column]).lower() in _MISSING:
        return None
    number = as_number(text)
    return number if number is not None and math.isfinite(number) else composed(text)


def require_plain_commas(entries: Sequence[Entry], column: str) -> None:
    """Beside 697, the comma in 2,285 could mark thousands or decimals."""
    texts = {e.covariates[column] for e in entries if isinstance(cell_value(e, column), float)}
    with_comma = sorted(text for text in texts if "," in text)
    is_unclear = all(re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) for text in with_comma)
    if with_comma and is_unclear and texts - {*with_comma, "0"}:
        raise InputError(
            f"In {column!r}, {with_comma[0]!r} could be thousands or decimals. Write it without "
            "the comma, or with a decimal point."
        )


def _column(entries: Sequence[Entry], name: str) -> dict[str, dict[str, float | str]]:
    """One row of a subject is enough to give the value."""
    require_plain_commas(entries, name)
    given: dict[tuple[str, str], set[float | str]] = {}
    for entry in entries:
        own = given.setdefault((entry.group, entry.subject), set())
        own.update([] if (value := cell_value(entry, name)) is None else [value])
    if missing := [subject for (_, subject), values in given.items() if not values]:
        raise InputError(
            f"The covariate {name!r} is missing for {listed(missing)}. Fill it in, list them in "
            "`exclude_subjects`, or take it out of `covariates`."
        )
    if varying := [subject for (_, subject), values in given.items() if len(values) > 1]:
        raise InputError(
            f"The covariate {name!r} differs between the rows of {listed(varying)}, which is not "
            "supported. Give each subject one value, such as the mean."
        )
    column: dict[str, dict[str, float | str]] = {}
    for (group, subject), (value,) in given.items():
        column.setdefault(group, {})[subject] = value
    words = {key[1]: value for key, (value,) in given.items() if isinstance(value, str)}
    if words and any(isinstance(value, float) for (value,) in given.values()):
        subject, word = next(iter(words.items()))
        raise InputError(
            f"The covariate {name!r} mixes numbers with text, such as {word!r} for {subject!r}. "
            "Use only numbers, or only names of categories."
        )
    refuse(lookalikes(f"{name} value", words.values()))
    return column


def _encode_covariate(contrast: Contrast, by_group: Mapping[str, Mapping[str, Any]]) -> Array:
    """Return a covariate's columns in the contrast's rows. Paired groups get their differences."""
    recordings = [*contrast.rows, *contrast.minus]
    values = np.array([by_group[key.group][key.subject] for key in recordings])
    columns = values[:, None]
    if values.dtype.kind == "U":
        columns = (columns == np.unique(values)[1:]).astype(float)
    if contrast.minus:
        columns = np.subtract(*np.split(columns, 2))
        columns = columns[:, columns.any(axis=0)]
    return columns


def _explain_inestimable(by_group: Mapping[str, Mapping[str, Any]]) -> str:
    counts = Counter(value for by_subject in by_group.values() for value in by_subject.values())
    if rare := [value for value, count in counts.items() if count == 1 and isinstance(value, str)]:
        return f"only one subject has {listed(rare)}. Merge categories, or take it out"
    return "the group, the covariates before it or too few subjects determine it. Take it out"


def adjust_contrast(contrast: Contrast, covariates: Covariates, notes: list[str]) -> Contrast:
    """Add the covariates to a contrast between groups, and refuse any that it cannot take."""
    test = f"test between {contrast.labels.group!r} and {contrast.labels.reference_group!r}"
    for name, by_group in covariates.items():
        columns = _encode_covariate(contrast, by_group)
        if contrast.minus and not columns.size:
            notes.append(f"The covariate {name!r} cancels in the paired {test}.")
        elif not np.ptp(columns, axis=0).any():
            raise InputError(
                f"The covariate {name!r} is constant in the {test}, so it cannot be "
                "adjusted for. Take it out of `covariates`."
            )
        contrast = contrast.add_covariates(columns)
        if not contrast.is_estimable():
            raise InputError(
                f"The covariate {name!r} cannot be adjusted for in the {test}: "
                f"{_explain_inestimable(by_group)} of `covariates`."
            )
    return contrast


def read_covariates(entries: Sequence[Entry], names: Sequence[str]) -> Covariates:
    """Read each subject's value of these columns, and refuse any that is missing or unclear."""
    if names and not entries[0].covariates:
        raise InputError("`covariates` are columns of a sheet or of participants.tsv. Use one.")
    covariates: Covariates = {}
    problems: list[str] = []
    for name in names:
        with collected(problems):
            covariates[name] = _column(entries, name)
    refuse(problems)
    return covariates


def describe_covariates(covariates: Covariates) -> Iterator[str]:
    """Say for each covariate whether it is taken as a number or as categories."""
    for name, by_group in covariates.items():
        values = sorted(
            {value for by_subject in by_group.values() for value in by_subject.values()}
        )
        if isinstance(values[0], str):
            kind = f"the categories {listed(values)}"
        else:
            kind = f"a number, from {values[0]:g} to {values[-1]:g}"
        yield f"The covariate {name!r} is taken as {kind}."
