"""Many cohorts with a known change, each put through the comparison that a study gets."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.calibration.changes import Epochs, Rng, planted
from numit.calibration.planted import parsed_scenario
from numit.calibration.signals import rhythmic_signals, split_signals, var_signals
from numit.controls.control import Change, Side, Signals
from numit.controls.known import CONTROLS
from numit.controls.readings import reading
from numit.errors import InputError, refuse
from numit.nulls.var import VarNull
from numit.pid.atoms import Decomposition
from numit.recordings.recording import numbered_channels
from numit.stages.count_samples import Use, equal_uses
from numit.stages.fit_var import fit_each_subset
from numit.stages.pieces import Outline
from numit.stages.sample_subsets import Recordings, draw_epochs, draw_regions, in_use
from numit.stats.contrast import RecordingKey, contrast_groups
from numit.stats.estimate import Estimate
from numit.streams import stream
from numit.var.atoms import var_pid
from numit.var.model import VarModel, unpacked

# A subject's signals twice over, and whether they are whole runs.
Twice = tuple[Sequence[Epochs], bool]
_ATOMS = ("redundancy", "synergy")


@dataclass(frozen=True)
class Analysis:
    subsets: int
    margin: float
    controls: Sequence[str]
    measures: Sequence[str] = ("mmi",)
    designs: Sequence[str] = ("pairs",)
    regions: int = 10
    split: int = 5
    order: int = 1
    method: str = "lwr"


@dataclass(frozen=True)
class Cohort:
    """Its recordings, the unchanged ones first, and what each control does to each of them."""

    models: Sequence[VarModel]
    changes: Mapping[str, Sequence[Change]]
    unchanged: int
    paired: bool

    def estimate_effects(self, values: Array) -> Estimate:
        """Compare the changed recordings with the others, in (recording, atom) values."""
        count = len(values) - self.unchanged
        first_person = 0 if self.paired else self.unchanged
        before = [RecordingKey("unchanged", str(n), "") for n in range(self.unchanged)]
        after = [RecordingKey("changed", str(first_person + n), "") for n in range(count)]
        table = pd.DataFrame(values, pd.MultiIndex.from_tuples([*before, *after]))
        return contrast_groups(after, before).fit(table)


def _side(epochs: Epochs, use: Use, regions: Array, how: Analysis, rng: Rng) -> Side:
    samples, chosen = in_use(epochs, use.lengths, use.places), draw_epochs(rng, len(regions), use)

    def fit(signals: Sequence[Array]) -> dict[str, Array]:
        models, reasons = fit_each_subset(signals, regions, chosen, how.order, how.method)
        refuse(list(reasons.values())[:1])
        return models

    channels = numbered_channels(len(epochs[0]))
    return Side(unpacked(fit(samples)), channels, regions, lambda: Signals(samples, fit))


def _compared(
    recordings: Sequence[tuple[Epochs, Outline]], paired: bool, how: Analysis, rng: Rng
) -> tuple[list[VarModel], dict[str, list[Change]]]:
    """One subject's two conditions, or all subjects of two groups."""
    most = max(len(epochs) for epochs, _ in recordings)
    sizes = {"regions": how.regions, "epochs": most, "equal_samples": True}
    uses = equal_uses([outline for _, outline in recordings], (), sizes, how.order)
    sides: list[Side] = []
    for (epochs, _), use in zip(recordings, uses, strict=True):
        if not (paired and sides):
            regions = draw_regions(rng, how.subsets, how.regions, len(epochs[0]))
        sides.append(_side(epochs, use, regions, how, rng))
    controls = dict.fromkeys(["dynamics", *how.controls])
    return [side.model for side in sides], {
        c: CONTROLS[c].equalise(sides, paired) for c in controls
    }


def _unchanged(change: str, epochs: Epochs, whole: bool, rng: Rng) -> tuple[Epochs, Outline]:
    # The coupling costs three samples, which would call for like pieces.
    lost = 3 * (change == "lagged_coupling")
    return planted("no_change", [epoch[:, lost:] for epoch in epochs], whole, rng)


def _pairs(change: str, subjects: Iterable[Twice], how: Analysis, rng: Rng) -> Cohort:
    found = []
    for (first, second), whole in subjects:
        both = _unchanged(change, first, whole, rng), planted(change, second, whole, rng)
        found.append(_compared(both, True, how, rng))
    changes = {c: [own[c][side] for side in (0, 1) for _, own in found] for c in found[0][1]}
    return Cohort([own[side] for side in (0, 1) for own, _ in found], changes, len(found), True)


def _groups(change: str, subjects: Sequence[Twice], how: Analysis, rng: Rng) -> Cohort:
    """The subjects are put in two groups at random."""
    shuffled, half = (subjects[at] for at in rng.permutation(len(subjects))), len(subjects) // 2
    recordings = [
        _unchanged(change, first, whole, rng) if at < half else planted(change, second, whole, rng)
        for at, ((first, second), whole) in enumerate(shuffled)
    ]
    return Cohort(*_compared(recordings, False, how, rng), half, False)


def _joined(models: Sequence[VarModel]) -> VarModel:
    both = zip(*((model.coefficients, model.noise_covariance) for model in models), strict=True)
    return VarModel(*map(np.concatenate, both))


def _means(cohort: Cohort, measure: str, split: int, null: VarNull) -> dict[str, Array]:
    """By comparison, as (recording, atom). Decomposing all recordings at once is quicker."""

    def mean(atoms: Decomposition) -> Array:
        values = np.stack([atoms.parts()[atom] for atom in _ATOMS], axis=-1)
        return values.reshape(len(cohort.models), -1, len(_ATOMS)).mean(axis=1)

    plain = var_pid(every := _joined(cohort.models), split, measure)
    found = {form.normalisation: mean(form) for form in (plain, plain.nmi(), null.normalise(plain))}
    for name, changes in cohort.changes.items():
        count, moved = cohort.models[0].shape[0], [own for own in changes if own.where.size]
        where = np.concatenate([count * at + own.where for at, own in enumerate(changes)])
        keys = moved[0].values if moved else ()
        values = {key: np.concatenate([own.values[key] for own in moved]) for key in keys}
        atoms = CONTROLS[name].atoms(every, plain, Change(where, values), split)
        found[name] = mean(null.normalise(atoms))
    return found


def _rows(cohort: Cohort, measure: str, how: Analysis, null: VarNull) -> Iterator[dict[str, Any]]:
    found = {
        k: cohort.estimate_effects(v) for k, v in _means(cohort, measure, how.split, null).items()
    }
    allowed = how.margin * np.abs(found["numit"].effect)
    tests = {k: (e.effect, e.p_beyond(allowed * (k in CONTROLS))) for k, e in found.items()}
    # calibration.tsv has the `dynamics` control under these names, without and with the margin.
    tests["matched"] = found["dynamics"].effect, found["dynamics"].p_value
    tests["matched_margin"] = tests["dynamics"]
    for at, atom in enumerate(_ATOMS):
        own = {name: (effect[at], p_value[at]) for name, (effect, p_value) in tests.items()}
        said, _ = reading(own["numit"], {name: own[name] for name in how.controls})
        for name in (name for name in own if name != "dynamics"):
            row = {
                "comparison": name,
                "atom": atom,
                "effect": own[name][0],
                "p_value": own[name][1],
            }
            yield row | {"reading": said, "measure": measure}


def _table(
    scenario: str,
    cohorts: range,
    subjects: Callable[[str, Rng], Sequence[Twice]],
    how: Analysis,
    null: VarNull,
    seed: int,
) -> pd.DataFrame:
    kind, change = parsed_scenario(scenario)
    labels = {"data": "recordings" if kind == "own" else "simulated", "scenario": scenario}
    rows: list[dict[str, Any]] = []
    for number, design in product(cohorts, how.designs):
        rng = stream(seed, "calibration", scenario, number, design)
        cohort = (_pairs if design == "pairs" else _groups)(change, subjects(design, rng), how, rng)
        for measure in how.measures:
            own = _rows(cohort, measure, how, null)
            rows += (labels | {"cohort": number} | row | {"design": design} for row in own)
    return pd.DataFrame(rows)


def simulate_cohorts(
    scenario: str, cohorts: range, sizes: Mapping[str, int], how: Analysis, null: VarNull, seed: int
) -> pd.DataFrame:
    """The mean effects, their p-values and the readings in each of these cohorts."""
    kind, change = parsed_scenario(scenario)
    draw = rhythmic_signals if kind == "rhythmic" else partial(var_signals, change)

    def subjects(design: str, rng: Rng) -> list[Twice]:
        count = sizes["subjects"] * (2 if design == "groups" else 1)
        return [(draw(sizes, rng), False) for _ in range(count)]

    return _table(scenario, cohorts, subjects, how, null, seed)


def split_cohorts(
    scenario: str,
    cohorts: range,
    recordings: Iterable[Recordings],
    epochs: int,
    how: Analysis,
    null: VarNull,
    seed: int,
) -> pd.DataFrame:
    """The same for real subjects. For pairs, each one's baseline is split anew in every cohort."""
    baselines = (next(iter(conditions.values())).recording for conditions in recordings)
    usable = [
        ([e for e in own.epochs if e.shape[1] > how.order + 3], own.whole) for own in baselines
    ]
    if "groups" in how.designs and len(usable) < 4:
        raise InputError("Two groups need four subjects. Set `calibration.designs` to [pairs].")

    def twice(design: str, own: Epochs, whole: bool, rng: Rng) -> Sequence[Epochs]:
        if design == "pairs":
            return split_signals(own, None if whole else epochs, rng)
        return [
            own if whole else [own[at] for at in sorted(rng.permutation(len(own))[:epochs])]
        ] * 2

    def subjects(design: str, rng: Rng) -> list[Twice]:
        return [(twice(design, own, whole, rng), whole) for own, whole in usable]

    try:
        return _table(scenario, cohorts, subjects, how, null, seed)
    except InputError as error:
        raise InputError(
            f"These recordings cannot be calibrated under {scenario!r}. Take that change out of "
            f"`calibration.changes`, or `own` out of `calibration.signals`. The cause: {error}"
        ) from None
