"""What else differs between the compared recordings, and that no control makes alike."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.labels import join_with_and
from numit.recordings.artefacts import ARTEFACTS
from numit.stats.contrast import RECORDING, Contrast, subtract_baseline
from numit.stats.estimate import Estimate
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.gaps import join_notes

# The column of quality.tsv for each thing that is tested. A shared signal or leakage shows in the
# correlation between channels.
_TESTED = {name: f"mean_{name}" for name in ("correlation", "absolute_correlation")}
_TESTED |= {name: name for name in ARTEFACTS}
_TESTS = [f"{name}_{part}" for name in _TESTED for part in ("change", "p_value")]
CAUTION_COLUMNS = [*_TESTS, "caution"]


def name_tests(names: Iterable[str], fit: Estimate) -> dict[str, Any]:
    """Return the `_change` and the `_p_value` of each of the things that were tested."""
    # What is the same everywhere has not changed, as with line noise in fMRI.
    p_values = np.where(~fit.is_tested & (fit.effect == 0), 1, fit.p_value)
    tests: dict[str, Any] = {}
    for name, change, p_value in zip(names, fit.effect, p_values, strict=True):
        tests |= {f"{name}_change": change, f"{name}_p_value": p_value}
    return tests


def write_caution(tests: Mapping[str, Any]) -> str:
    """Name the artefacts that differ and the keys that remove them, or return nothing."""
    differing = [
        artefact
        for name, artefact in ARTEFACTS.items()
        if tests[f"{name}_p_value"] < SIGNIFICANCE_LEVEL
        and abs(tests[f"{name}_change"]) >= artefact.least_change
    ]
    if not differing:
        return ""
    names = join_with_and([f"{artefact.words} ({artefact.remedy})" for artefact in differing])
    return f"the recordings also differ in {names}"


def _describe_near_chance(quality: pd.DataFrame, contrast: Contrast, baseline: str | None) -> str:
    """Count the recordings near chance that the contrast rests on, their baselines included."""
    keys = {key for side in contrast.split_sides() for key in side}
    if baseline is not None:
        keys |= {key._replace(condition=baseline) for key in keys}
    is_near = quality.set_index(RECORDING).reindex(index=list(keys), columns=["near_chance"])
    count = is_near["near_chance"].eq(True).sum()
    if not count:
        return ""
    return f"{count} of the recordings {'is' if count == 1 else 'are'} near chance"


def compare_qualities(
    quality: pd.DataFrame, contrasts: Sequence[Contrast], baseline: str | None
) -> pd.DataFrame:
    """Test how the correlation and each artefact differ, with a row for each contrast."""
    measured = quality.set_index(RECORDING).reindex(columns=list(_TESTED.values()))
    values = subtract_baseline(measured, baseline)
    rows = []
    for contrast in contrasts:
        labels = {"group": contrast.labels.group, "condition": contrast.labels.condition}
        tests = name_tests(_TESTED, contrast.fit(values))
        cautions = write_caution(tests), _describe_near_chance(quality, contrast, baseline)
        rows.append(labels | tests | {"caution": join_notes(*cautions)})
    return pd.DataFrame(rows)


def describe_untested(tests: Mapping[str, Any]) -> list[str]:
    """Return a note on each thing whose change has no test, although it may have changed."""
    notes = []
    if pd.isna([tests["correlation_p_value"], tests["absolute_correlation_p_value"]]).any():
        notes.append("the change in the correlation between channels has no test")
    for name, artefact in ARTEFACTS.items():
        if pd.isna(tests[f"{name}_p_value"]):
            notes.append(f"the change in {artefact.words} has no test")
    return notes
