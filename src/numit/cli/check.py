"""Finding everything that would stop a study, without doing its long work."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from numit.anatomy.locate import located
from numit.cohort.design import example_subjects
from numit.cohort.discover import find_design, listing_path, on_unlisted, source
from numit.cohort.subject import Run, Subject
from numit.errors import InputWarning, collected
from numit.messages import FIGURES, merge_alike
from numit.notes import Kind, is_kind
from numit.recordings.cleaning.pooling import on_unshared_channels, require_one_rate, rows_of
from numit.recordings.cleaning.preprocess import Prepared
from numit.settings.resolve import lenient
from numit.stages.count_samples import equal_uses, thinness
from numit.stages.fit_var import SUBSETS_TRIED, fit_conditions
from numit.stages.load_subject import load_subject
from numit.stages.pieces import Outline, Outlined
from numit.stages.sample_subsets import Subsets, draw_subsets
from numit.stages.samples import round_samples
from numit.tables.region_effects import explain_too_few
from numit.tables.remarks import remarks
from numit.var.fit import lagged_moments
from numit.var.order import CRITERIA, criteria


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cautions: list[tuple[str, str]] = field(default_factory=list)
    files_read: int = 0
    orders: list[dict[str, float]] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    outlined: list[Outlined] = field(default_factory=list)


def _best_orders(data: Prepared, subsets: Subsets, condition: str) -> dict[str, float]:
    """What each criterion prefers in a typical subset, and the `highest` order that was tried."""
    epochs, size = subsets.in_use(condition, data.recording), subsets.regions.shape[1]
    drawn = [epochs[at] for at in subsets.epochs[condition][0]]
    # With under three samples for each coefficient, every criterion runs off to the highest.
    highest = int(np.clip(sum(epoch.shape[1] for epoch in drawn) // (3 * size + 1), 1, 10))
    drawn = [epoch for epoch in drawn if epoch.shape[1] > highest]
    if sum(epoch.shape[1] - highest for epoch in drawn) < size * (highest + 1) + 2:
        return dict.fromkeys([*CRITERIA, "highest"], 1.0)
    channels = np.array(rows_of(data.recording, subsets.channels))[subsets.regions[:3]]
    sums = np.array([lagged_moments([e[own] for e in drawn], highest)[-1] for own in channels])
    best = {name: np.median(criteria(sums, size, name).argmin(axis=-1) + 1) for name in CRITERIA}
    return best | {"highest": highest}


def _on_orders(orders: Sequence[Mapping[str, float]], used: int) -> str:
    table = pd.DataFrame(orders)
    usual = table.median().round().astype(int)
    low, high = table["bic"].min(), table["bic"].max()
    spread = f" (from {low:.0f} to {high:.0f} over the recordings)" * bool(high - low >= 1)
    return (
        f"Of VAR orders up to {usual['highest']}, the data suggest {usual['bic']} by BIC{spread}, "
        f"{usual['hqic']} by Hannan-Quinn and {usual['aic']} by AIC. `var.order` is {used}."
    )


def _check_subject(
    settings: Mapping[str, Any],
    others: Sequence[Run],
    elsewhere: Sequence[Outline],
    subject: Subject,
) -> Findings:
    runs = {name: [run for run in own if run.path.exists()] for name, own in subject.runs.items()}
    findings = Findings(files_read=sum(map(len, runs.values())))
    sizes = settings["subsets"] | {"count": min(settings["subsets"]["count"], SUBSETS_TRIED)}
    recordings: dict[str, Prepared] = {}
    # Each condition is read alone, to find all that is wrong, unless they share a beamformer.
    batches = [{condition: own} for condition, own in runs.items() if own]
    if batches and settings["sources"]["atlas"]:
        batches = [{condition: own for condition, own in runs.items() if own}]
    for batch in batches if source(settings) != "simulation" else ():
        with collected(findings.problems):
            recordings |= load_subject(settings, replace(subject, runs=batch), others)
    findings.outlined = list(map(Outlined.of, recordings.values()))
    recordings = round_samples(recordings)
    if recordings:
        with collected(findings.problems):
            subsets = draw_subsets(
                recordings,
                settings["seed"],
                subject.group,
                subject.name,
                sizes,
                settings["var"]["order"],
                elsewhere,
            )
            rows = fit_conditions(recordings, subsets, **settings["var"])[1]
            who = {"group": subject.group, "subject": subject.name}
            findings.rows = [who | {"condition": name} | row for name, row in rows.items()]
            findings.problems += [
                f"{recordings[name].recording.source}: its epochs have {lengths.max()} samples, "
                f"and `pairs.lag` is {lag}. Lower it."
                for name, lengths in subsets.lengths.items()
                if (lag := settings["pairs"]["lag"]) >= lengths.max()
            ]
            findings.orders = [
                _best_orders(data, subsets, name) for name, data in recordings.items()
            ]
    return findings


def _notes(rows: Sequence[Mapping[str, Any]]) -> Iterator[tuple[str, str]]:
    for row in rows:
        dropped = [f"left out {row['dropped_channels']}"] * bool(row["dropped_channels"])
        yield from ((row["path"], own) for own in (*row["note"].split(" | "), *dropped) if own)


def _with_cautions(check: Callable[[Subject], Findings], subject: Subject) -> Findings:
    """They would otherwise be printed for every file."""
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        findings = check(subject)
    said = (str(own.message) for own in caught if own.category is InputWarning)
    findings.cautions = [own.partition(": ")[::2] for own in said]
    return findings


def _on_lengths(outlines: Sequence[Outline], settings: Mapping[str, Any]) -> list[str]:
    """Between groups, every recording is compared with every other."""
    uses = equal_uses(outlines, (), settings["subsets"], settings["var"]["order"])
    kinds = Kind.SHORTENED, Kind.UNEVEN, Kind.CUT_ALIKE
    if not (count := sum(any(is_kind(note, *kinds) for note in use.notes) for use in uses)):
        return []
    fewest, shortest = min(use.samples for use in uses), min(outlines, key=lambda o: sum(o.lengths))
    outcome = f"They will be cut alike, to {fewest:.0f} samples"
    if not settings["subsets"]["equal_samples"]:
        outcome = "That biases the comparison, as `subsets.equal_samples` is off"
    thin = thinness(fewest, settings["subsets"]["regions"], settings["var"]["order"])
    return [
        f"{count} of {len(outlines)} recordings differ from others in length or pieces. {outcome}. "
        f"The shortest is {shortest.source}." + "".join(f" It {note}." for note in thin)
    ]


def _check_regions(settings: Mapping[str, Any], total: Findings) -> None:
    _, recordings, facts, correlations = zip(*total.outlined, strict=True)
    with collected(total.problems):
        table = settings["regions"] or settings["sources"]["atlas"]
        anatomy = located(recordings, table, settings["sheet_encoding"], facts, correlations)
        total.notes += anatomy.notes
        total.warnings += anatomy.warnings
    most = max(len(own.channels) for own in recordings)
    if reason := explain_too_few(
        settings["subsets"]["count"], settings["subsets"]["regions"], most
    ):
        total.warnings.append(f"There will be no effects by region: {reason}.")


def check_study(config: Mapping[str, Any], files: Sequence[Path], workers: int) -> Findings:
    total = Findings()
    settings = lenient(config, files, total.problems)
    if source(settings) == "download" and not listing_path(settings).exists():
        total.notes.append("The recordings are not downloaded yet, so they were not checked.")
        return total
    if source(settings) == "simulation":
        total.notes.append("`recordings` is empty, so the study is a simulated cohort.")
    design = find_design(settings, total.problems)
    total.notes += design.notes + ([] if total.problems else on_unlisted(settings))
    if design.subjects and design.has_pairs:
        with collected(total.problems):
            example_subjects(design)
    runs = [run for s in design.subjects for own in s.runs.values() for run in own]
    channels: list[tuple[str, list[str]]] = []
    with ProcessPoolExecutor(max(workers, 1)) as pool:
        check = partial(_with_cautions, partial(_check_subject, settings, runs, ()))
        for subject, findings in zip(
            design.subjects, pool.map(check, design.subjects), strict=True
        ):
            total.cautions += findings.cautions
            total.problems += findings.problems
            total.files_read += findings.files_read
            total.rows += findings.rows
            total.outlined += findings.outlined
            channels += [(subject.group, own.recording.channels) for own in findings.outlined]
            total.orders += findings.orders
    total.warnings += merge_alike(map(": ".join, total.cautions), FIGURES)
    if total.rows:
        warned = {text for _, text in total.cautions}
        notes = (f"{path}: {text}" for path, text in _notes(total.rows) if text not in warned)
        total.notes += merge_alike(notes, FIGURES)
        total.warnings += remarks(pd.DataFrame(total.rows))
    if total.outlined:
        _check_regions(settings, total)
    if total.orders:
        total.notes.append(_on_orders(total.orders, settings["var"]["order"]))
    if design.group_contrasts and total.rows:
        total.warnings += on_unshared_channels(channels)
        with collected(total.problems):
            cuts = _on_lengths(outlines := [own.outline for own in total.outlined], settings)
            total.warnings += cuts
            require_one_rate((row["path"], row["sampling_rate"]) for row in total.rows)
            if cuts and not total.problems:  # What is left once they are cut alike must fit too.
                check = partial(_with_cautions, partial(_check_subject, settings, runs, outlines))
                with ProcessPoolExecutor(max(workers, 1)) as pool:
                    for findings in pool.map(check, design.subjects):
                        total.problems += findings.problems
    return total
