"""What is left of each effect under each control, and the reading that follows."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.controls.known import CONTROLS
from numit.controls.readings import SURVIVES, reading
from numit.stats.estimate import NO_VARIATION, count_errors_to_detect, recover_error
from numit.tables.correlation import Changes
from numit.tables.gaps import describe_lost_subsets, join_notes
from numit.tables.selection import where
from numit.tables.shares import shares_left
from numit.tables.t_tests import TEST_KEYS

REVERSED = "the controlled effects have the other sign"
NOT_CONTROLLED = "not controlled for"
SATURATED = "most quantiles lie at 0 or 1, so the difference means little"
_NO_CORRELATION = "the change in the correlation between channels has no test"
_NO_POWER = "the test has too few degrees of freedom to detect any effect"
_KEYS = ["group", "condition", "measure", "atom"]
_OF_THE_REFERENCE = ("reference_group", "reference_condition", "n_reference")


def controls_table(
    subjects: pd.DataFrame, margin: float, bootstrap: int, seed: int
) -> pd.DataFrame:
    """`subjects` has each one's mean `plain` and `controlled` difference."""
    tables = []
    subjects = subjects.assign(n_undefined=subjects.get("n_undefined", 0))  # Older ones lack it.
    for control, own in subjects.groupby("control", sort=False):
        plain, controlled = (own.assign(value=own[name]) for name in ("plain", "controlled"))
        table = shares_left(plain, controlled, margin, bootstrap, seed)
        grouped = own.assign(variance=own["subset_error"] ** 2).groupby(TEST_KEYS, sort=False)
        spread = grouped["controlled"].std().to_numpy()
        reach = stats.t.ppf(0.975, table["n"] - 1) * spread / np.sqrt(table["n"])
        table = table.rename(columns={"matched": "controlled"})
        table.insert(len(TEST_KEYS), "control", control)
        further = {
            "controlled_low": table["controlled"] - reach,
            "controlled_high": table["controlled"] + reach,
            "n_subsets": grouped["n_subsets"].min().to_numpy(),
            "subject_spread": spread,
            "subset_error": np.sqrt(grouped["variance"].mean().to_numpy()),
        }
        lost = grouped["n_undefined"].sum().to_numpy()
        losses = (describe_lost_subsets(count, control) for count in lost)
        notes = list(map(join_notes, table.pop("note"), losses))
        tables.append(table.assign(**further, note=notes, n_undefined=lost))
    return pd.concat(tables, ignore_index=True)


def _is_saturated(test: Any, saturation: pd.DataFrame, baseline: str) -> bool:
    """In either condition of either group."""
    own = where(saturation, measure=test.measure, atom=test.atom, saturated=True)
    groups = test.group, getattr(test, "reference_group", test.group)
    conditions = baseline, test.condition, getattr(test, "reference_condition", baseline)
    return bool((own["group"].isin(groups) & own["condition"].isin(conditions)).any())


def _smallest_detectable(test: Any) -> float:
    if pd.isna(test.p_value):
        return np.nan
    return recover_error(test) * count_errors_to_detect(test.df)


def findings(
    tests: pd.DataFrame,
    controls: pd.DataFrame,
    saturation: pd.DataFrame,
    baseline: str,
    correlation: Changes,
) -> pd.DataFrame:
    """A row for each NuMIT atom of the `tests`, which are within subjects or between groups."""
    by_effect = controls[controls["normalisation"] == "numit"].groupby(_KEYS)
    not_run = [name for name in CONTROLS if name not in set(controls["control"])]
    references = [name for name in _OF_THE_REFERENCE if name in tests]
    rows = []
    for test in tests[tests["normalisation"] == "numit"].itertuples():
        own = by_effect.get_group(key := tuple(getattr(test, name) for name in _KEYS))
        effects = {row.control: (row.controlled, row.p_beyond_margin) for row in own.itertuples()}
        said, failed = reading((test.mean_difference, test.p_value), effects)
        saturated = _is_saturated(test, saturation, baseline)
        is_reversed = own["controlled"].iloc[0] * test.mean_difference < 0
        notes = {
            SATURATED: saturated,
            REVERSED: said == SURVIVES and is_reversed,
            f"{NOT_CONTROLLED} {' or '.join(not_run)}": said == SURVIVES and not_run,
            test.note if references else NO_VARIATION: pd.isna(test.p_value),
            _NO_CORRELATION: pd.isna([*correlation[test.group, test.condition].values()]).any(),
            _NO_POWER: pd.notna(test.p_value) and pd.isna(_smallest_detectable(test)),
        }
        notes |= {
            describe_lost_subsets(c.n_undefined, c.control): c.n_undefined for c in own.itertuples()
        }
        rows.append(
            dict(zip(_KEYS, key, strict=True))
            | {"n": test.n, "effect": test.mean_difference}
            | {name: getattr(test, name) for name in ("ci_low", "ci_high", "p_value", "p_fdr")}
            | {"reading": said, "failed_controls": ", ".join(failed), "saturated": saturated}
            | {"note": "; ".join(note for note, applies in notes.items() if applies)}
            | {"smallest_detectable": _smallest_detectable(test)}
            | correlation[test.group, test.condition]
            | {name: getattr(test, name) for name in references}
        )
    return pd.DataFrame(rows)
