"""What is left of each effect under each control, and the reading that follows."""

import numpy as np
import pandas as pd
from scipy import stats

from numit.controls.known import CONTROLS
from numit.controls.readings import SURVIVES, reading
from numit.summaries.shares import shares_left
from numit.summaries.t_tests import TEST_KEYS

_KEYS = ["group", "condition", "measure", "atom"]


def controls_table(
    subjects: pd.DataFrame, margin: float, bootstrap: int, seed: int
) -> pd.DataFrame:
    """`subjects` has each one's mean `plain` and `controlled` difference."""
    tables = []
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
        tables.append(table.assign(**further, note=table.pop("note")))
    return pd.concat(tables, ignore_index=True)


def findings(
    t_tests: pd.DataFrame, controls: pd.DataFrame, saturation: pd.DataFrame, baseline: str
) -> pd.DataFrame:
    """A row for each NuMIT atom. It is `saturated` if it is so in either of its conditions."""
    piled = set(saturation.loc[saturation["saturated"], _KEYS].itertuples(index=False, name=None))
    by_effect = controls[controls["normalisation"] == "numit"].groupby(_KEYS)
    not_run = [name for name in CONTROLS if name not in set(controls["control"])]
    rows = []
    for test in t_tests[t_tests["normalisation"] == "numit"].itertuples():
        key = group, _, *quantity = tuple(getattr(test, name) for name in _KEYS)
        own = by_effect.get_group(key)
        effects = {row.control: (row.controlled, row.p_beyond_margin) for row in own.itertuples()}
        said, failed = reading((test.mean_difference, test.p_value), effects)
        saturated = key in piled or (group, baseline, *quantity) in piled
        is_reversed = own["controlled"].iloc[0] * test.mean_difference < 0
        notes = {
            "most quantiles lie at 0 or 1, so the difference means little": saturated,
            "the controlled effects have the other sign": said == SURVIVES and is_reversed,
            f"not controlled for {' or '.join(not_run)}": said == SURVIVES and not_run,
        }
        rows.append(
            dict(zip(_KEYS, key, strict=True))
            | {"n": test.n, "effect": test.mean_difference}
            | {name: getattr(test, name) for name in ("ci_low", "ci_high", "p_value", "p_fdr")}
            | {"reading": said, "failed_controls": ", ".join(failed), "saturated": saturated}
            | {"note": "; ".join(note for note, applies in notes.items() if applies)}
        )
    return pd.DataFrame(rows)
