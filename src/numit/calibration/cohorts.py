"""How often each comparison, and each reading, comes out in many cohorts with a known change."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.arrays import Array
from numit.calibration.planted import STRUCTURAL, parsed_scenario
from numit.calibration.scenarios import Epochs, rhythmic_signals, split_signals, var_signals
from numit.controls.control import Pair, Signals
from numit.controls.known import CONTROLS
from numit.controls.readings import LEVEL, READINGS, reading
from numit.nulls.var import VarNull
from numit.pid.atoms import Decomposition, fieldwise
from numit.recordings.recording import Recording
from numit.stages.fit_var import models_of
from numit.stages.normalise import differences
from numit.stages.sample_subsets import draw_regions
from numit.streams import stream
from numit.summaries.shares import p_beyond_margin
from numit.var.atoms import var_pid

# By "plain" or a control's name: the MMI atoms of the two conditions.
Sides = dict[str, list[Decomposition]]
# The names that the `dynamics` control has in calibration.tsv, without and with the margin.
_MATCHED = {"matched": 0, "matched_margin": 1}


@dataclass(frozen=True)
class Analysis:
    subsets: int
    margin: float
    controls: Sequence[str]
    regions: int = 10
    split: int = 5
    order: int = 1
    method: str = "lwr"


def _subject(signals: Sequence[Epochs], how: Analysis, rng: np.random.Generator) -> Sides:
    channels = draw_regions(rng, how.subsets, how.regions, len(signals[0][0]))

    def fit(epochs: Epochs) -> Any:
        every_epoch = np.tile(np.arange(len(epochs)), (len(channels), 1))
        return models_of(epochs, channels, every_epoch, how.order, how.method)

    pair = Pair((fit(signals[0]), fit(signals[1])), lambda: [Signals(own, fit) for own in signals])
    sides: Sides = {"plain": [var_pid(model, how.split) for model in pair.models]}
    for name in dict.fromkeys(["dynamics", *how.controls]):
        each = zip(pair.models, sides["plain"], CONTROLS[name].equalise(pair), strict=True)
        sides[name] = [CONTROLS[name].atoms(*side, how.split) for side in each]
    return sides


def _effects(results: Sequence[Sequence[Sides]], name: str, null: VarNull) -> list[Decomposition]:
    """The differences in each form, as (cohort, subject, subset). Ranking at once is quicker."""

    def stacked(*each: Array) -> Array:
        return np.reshape(each, (len(results), len(results[0]), -1))

    sides = zip(*(subject[name] for cohort in results for subject in cohort), strict=True)
    before, after = (fieldwise(stacked, *side) for side in sides)
    return differences(before, after, null)


def _rows(
    results: Sequence[Sequence[Sides]], how: Analysis, null: VarNull
) -> Iterator[dict[str, Any]]:
    forms = {own.normalisation: own for own in _effects(results, "plain", null)}
    forms |= {name: _effects(results, name, null)[-1] for name in results[0][0] if name != "plain"}
    forms |= dict.fromkeys(_MATCHED, forms["dynamics"])
    for atom in ("redundancy", "synergy"):
        means: dict[str, Array] = {k: v.parts()[atom].mean(axis=2) for k, v in forms.items()}
        found = {}
        for name, own in means.items():
            margin = how.margin * _MATCHED.get(name, name in CONTROLS)
            p_values = p_beyond_margin(own, means["numit"], margin)
            found[name] = np.column_stack([own.mean(axis=1), p_values])
        for at in range(len(results)):
            said, _ = reading(
                tuple(found["numit"][at]), {c: tuple(found[c][at]) for c in how.controls}
            )
            for name in (name for name in found if name != "dynamics"):
                effect, p_value = found[name][at]
                row = {"cohort": at, "comparison": name, "atom": atom, "effect": effect}
                yield row | {"p_value": p_value, "reading": said}


def _table(
    scenario: str, cohorts: range, results: Sequence[Sequence[Sides]], how: Analysis, null: VarNull
) -> pd.DataFrame:
    table = pd.DataFrame(_rows(results, how, null))
    data = "recordings" if parsed_scenario(scenario)[0] == "own" else "simulated"
    labels = pd.DataFrame({"data": data, "scenario": scenario}, index=table.index)
    return labels.join(table.assign(cohort=table["cohort"] + cohorts.start))


def simulate_cohorts(
    scenario: str, cohorts: range, sizes: Mapping[str, int], how: Analysis, null: VarNull, seed: int
) -> pd.DataFrame:
    """The mean MMI effects, their p-values and the reading in each of these cohorts."""
    kind, change = parsed_scenario(scenario)
    draw = partial(rhythmic_signals if kind == "rhythmic" else var_signals, change, sizes)
    streams = (stream(seed, "calibration", scenario, cohort) for cohort in cohorts)
    results = [[_subject(draw(rng), how, rng) for _ in range(sizes["subjects"])] for rng in streams]
    return _table(scenario, cohorts, results, how, null)


def split_cohorts(
    scenario: str,
    cohorts: range,
    baselines: Iterable[Recording],
    epochs: int,
    how: Analysis,
    null: VarNull,
    seed: int,
) -> pd.DataFrame:
    """The same for real subjects, each of whose baseline is split anew for every cohort."""
    change, by_subject = parsed_scenario(scenario)[1], []
    for number, recording in enumerate(baselines):
        usable = [epoch for epoch in recording.epochs if epoch.shape[1] > how.order + 3]
        most = None if recording.whole else epochs
        streams = (stream(seed, "calibration", scenario, cohort, number) for cohort in cohorts)
        by_subject.append(
            [_subject(split_signals(change, usable, most, rng), how, rng) for rng in streams]
        )
    return _table(scenario, cohorts, list(zip(*by_subject, strict=True)), how, null)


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
