"""How often each comparison rejects, and each reading is given, over many cohorts."""

import pandas as pd
from scipy import stats

from numit.calibration.planted import STRUCTURAL, parsed_scenario
from numit.controls.readings import LEVEL, READINGS, SURVIVES
from numit.tables.selection import where


def _rate(outcomes: pd.Series) -> tuple[float, float, float]:
    """With its exact 95% interval."""
    test = stats.binomtest(int(outcomes.sum()), len(outcomes))
    return test.statistic, *test.proportion_ci()


def rejection_rates(cohorts: pd.DataFrame) -> pd.DataFrame:
    """The mean effect, and the share of cohorts with p < 0.05."""
    keys = ["data", "scenario", "atom", "comparison"]
    rows = [
        (*key, len(own), own["effect"].mean(), *_rate(own["p_value"] < LEVEL))
        for key, own in cohorts.groupby(keys, sort=False)
    ]
    return pd.DataFrame(
        rows, columns=[*keys, "cohorts", "mean_effect", "rejection_rate", "ci_low", "ci_high"]
    )


def reading_rates(cohorts: pd.DataFrame) -> pd.DataFrame:
    """How often each reading is given. Surviving is right only where the structure was changed."""
    keys, rows = ["data", "scenario", "atom"], []
    for key, own in cohorts[cohorts["comparison"] == "numit"].groupby(keys, sort=False):
        structural = parsed_scenario(key[1])[1] in STRUCTURAL
        rows += [
            (*key, structural, said, len(own), *_rate(own["reading"] == said)) for said in READINGS
        ]
    return pd.DataFrame(
        rows, columns=[*keys, "structural", "reading", "cohorts", "rate", "ci_low", "ci_high"]
    )


def survival_rates(cohorts: pd.DataFrame) -> pd.DataFrame:
    """For each design and measure: the plain effect, and how often it is found and survives."""
    keys, rows = ["data", "scenario", "design", "measure", "atom"], []
    for key, own in where(cohorts, comparison="numit").groupby(keys, sort=False):
        structural = parsed_scenario(key[1])[1] in STRUCTURAL
        plain = own["effect"].mean(), (own["p_value"] < LEVEL).mean()
        rows.append((*key, structural, len(own), *plain, *_rate(own["reading"] == SURVIVES)))
    numbers = ["cohorts", "mean_effect", "rejection_rate", "survival_rate", "ci_low", "ci_high"]
    return pd.DataFrame(rows, columns=[*keys, "structural", *numbers])


def tabulate_calibration(cohorts: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the `survival` of every measure, and in detail MMI's `rates` and `readings`."""
    design = "pairs" if "pairs" in set(cohorts["design"]) else "groups"
    in_detail = where(cohorts, measure="mmi", design=design)
    return {
        "rates": rejection_rates(in_detail),
        "readings": reading_rates(in_detail),
        "survival": survival_rates(cohorts),
    }
