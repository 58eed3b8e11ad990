"""interaction.tsv: each effect beside that of independent channels, and the excess over it."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from numit.stats.contrast import RECORDING, Contrast, subtract_baseline
from numit.stats.evaluate import evaluate
from numit.tables.gaps import join_notes
from numit.tables.means import average_subsets, stack_means
from numit.tables.unique import SUM, add_unique_sum
from numit.tables.values import QUANTITY, TEST, list_value_columns, widen_values

_COLUMNS = [
    *TEST,
    *("reference_group", "reference_condition", "n", "n_reference"),
    *("effect", "effect_independent", "excess", "ci_low", "ci_high", "t", "df", "p_value", "test"),
    *("n_subsets", "subject_spread", "subset_error", "note"),
]


def _join_means(means: pd.DataFrame, independent: pd.DataFrame) -> pd.DataFrame:
    """Set the independent channels' means beside the recordings', for the measures with both."""
    keys = [*RECORDING, *QUANTITY]
    table = means.merge(independent.set_index(keys).add_suffix("_independent"), on=keys)
    notes = table.pop("note_independent").map(lambda note: note and f"once independent, {note}")
    return table.assign(note=list(map(join_notes, table["note"], notes)))


def _measure_subset_errors(subsets: pd.DataFrame, baseline: str | None) -> pd.DataFrame:
    """Return the standard error that so few subsets give one subject's values, in the long form."""
    keys = [*RECORDING, "measure", "normalisation"]
    values = subsets.set_index([*keys, "subset"])[list_value_columns(subsets)]
    errors = subtract_baseline(values, baseline).groupby(keys).sem(ddof=0)
    return errors.rename_axis(columns="atom").stack().rename("value").reset_index()


def tabulate_interaction(
    means: pd.DataFrame,
    independent: Iterable[pd.DataFrame],
    contrasts: Sequence[Contrast],
    baseline: str | None,
    primary: Mapping[str, str],
) -> dict[str, pd.DataFrame]:
    """Test what each subject's value has beyond that of its `independent` channels."""
    independent_means, subset_errors = [], []
    for subsets in independent:
        independent_means.append(average_subsets(subsets))
        subset_errors.append(_measure_subset_errors(subsets, baseline))
    subjects = _join_means(means, stack_means(independent_means))
    if primary["atom"] == SUM:
        subjects = add_unique_sum(subjects)
    real = subtract_baseline(widen_values(subjects), baseline)
    shifted = subtract_baseline(widen_values(subjects, "value_independent"), baseline)
    excess = real - shifted
    counts = widen_values(subjects, "n_subsets_independent")
    errors = widen_values(pd.concat(subset_errors)).reindex(columns=excess.columns)

    tables = []
    for contrast in contrasts:
        table = evaluate(excess, [contrast]).rename(columns={"effect": "excess"})
        table["effect"] = contrast.fit(real).effect
        table["effect_independent"] = contrast.fit(shifted).effect
        compared, _ = contrast.split_sides()
        table["n_subsets"] = counts.loc[compared].min().to_numpy()
        table["subject_spread"] = excess.loc[compared].std().to_numpy()
        table["subset_error"] = np.sqrt((errors.loc[compared] ** 2).mean()).values
        tables.append(table[_COLUMNS])
    return {"tests": pd.concat(tables, ignore_index=True), "means": subjects}
