"""Each subject's covariates, from the text of a sheet to the columns of a regression."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from numit.arrays import Array
from numit.cohort.contrasts import Contrast
from numit.cohort.entries import Entry
from numit.errors import InputError, collected, listed, lookalikes, refuse
from numit.files.text import as_number, composed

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


def regressors(contrast: Contrast, covariates: Covariates) -> Iterator[tuple[str, Array]]:
    """Each covariate's columns, with a row for each subject of the group, then of the reference.

    Between the same subjects, the rows are their differences.
    """
    for name, by_group in covariates.items():
        values = np.array(
            [by_group[contrast.group][subject] for subject in contrast.subjects]
            + [by_group[contrast.reference_group][s] for s in contrast.reference_subjects]
        )
        columns = values[:, None]
        if values.dtype.kind == "U":
            columns = (columns == np.unique(values)[1:]).astype(float)
        if contrast.paired:
            columns = np.subtract(*np.split(columns, 2))
            columns = columns[:, columns.any(axis=0)]
        yield name, columns


def effect_columns(contrast: Contrast) -> Array:
    """The regression without covariates. The first coefficient is the groups' difference."""
    own, others = len(contrast.subjects), len(contrast.reference_subjects)
    if contrast.paired:
        return np.ones((own, 1))
    return np.column_stack([np.repeat([1.0, 0.0], [own, others]), np.ones(own + others)])


def design_of(contrast: Contrast, covariates: Covariates) -> Array:
    """The whole regression: `effect_columns`, and then each covariate's."""
    further = (columns for _, columns in regressors(contrast, covariates))
    return np.hstack([effect_columns(contrast), *further])


def is_estimable(design: Array) -> bool:
    """Whether the columns are independent, and stay so without any one subject, as HC3 needs."""
    scaled = design / np.maximum(np.abs(design).max(axis=0), 1e-300)
    if np.linalg.matrix_rank(scaled) < design.shape[1]:
        return False
    return bool(np.square(np.linalg.qr(scaled).Q).sum(axis=1).max() < 1 - 1e-9)


def _require_usable(contrast: Contrast, covariates: Covariates, notes: list[str]) -> None:
    where = f"between {contrast.group!r} and {contrast.reference_group!r}"
    design = effect_columns(contrast)
    for name, columns in regressors(contrast, covariates):
        if contrast.paired and not columns.size:
            notes.append(f"The covariate {name!r} cancels in the paired test {where}.")
        elif not np.ptp(columns, axis=0).any():
            raise InputError(
                f"The covariate {name!r} is constant in the test {where}, so it cannot be "
                "adjusted for. Take it out of `covariates`."
            )
        if not is_estimable(design := np.hstack([design, columns])):
            values = Counter(v for own in covariates[name].values() for v in own.values())
            rare = [value for value, n in values.items() if n == 1 and isinstance(value, str)]
            cause = (
                f"only one subject has {listed(rare)}. Merge categories, or take"
                if rare
                else "the group, the covariates before it or too few subjects determine it. Take"
            )
            raise InputError(
                f"The covariate {name!r} cannot be adjusted for in the test {where}: {cause} "
                "it out of `covariates`."
            )


def covariates_of(
    entries: Sequence[Entry], names: Sequence[str], contrasts: Sequence[Contrast], notes: list[str]
) -> Covariates:
    if names and not contrasts:
        raise InputError("`covariates` serve the tests between groups. Set `reference_group`.")
    if names and not entries[0].covariates:
        raise InputError("`covariates` are columns of a sheet or of participants.tsv. Use one.")
    covariates: Covariates = {}
    problems: list[str] = []
    for name in names:
        with collected(problems):
            covariates[name] = _column(entries, name)
    refuse(problems)
    for contrast in contrasts:
        _require_usable(contrast, covariates, notes)
    for name, by_group in covariates.items():
        values = sorted({value for own in by_group.values() for value in own.values()})
        is_text = isinstance(values[0], str)
        kind = (
            f"the categories {listed(values)}"
            if is_text
            else f"a number, from {values[0]:g} to {values[-1]:g}"
        )
        notes.append(f"The covariate {name!r} is taken as {kind}.")
    return covariates
