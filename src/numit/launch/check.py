"""Finding everything that would stop a study, without doing its long work."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from numit.cohort.discover import find_design, listing_path, source
from numit.cohort.subject import Subject
from numit.errors import collected
from numit.recordings.preprocess import Prepared
from numit.settings.resolve import lenient
from numit.stages.count_samples import lengths_matter
from numit.stages.fit_var import fit_conditions
from numit.stages.load_epochs import load_conditions
from numit.stages.sample_subsets import draw_subsets

# The first subsets of the real run: enough to meet each region several times.
_SUBSETS_TRIED = 100


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files_read: int = 0
    rows: list[dict[str, Any]] = field(default_factory=list)


def _check_subject(settings: Mapping[str, Any], subject: Subject) -> Findings:
    runs = {name: [run for run in own if run.path.exists()] for name, own in subject.runs.items()}
    findings = Findings(files_read=sum(map(len, runs.values())))
    sizes = settings["subsets"] | {"count": min(settings["subsets"]["count"], _SUBSETS_TRIED)}
    recordings: dict[str, Prepared] = {}
    for condition in filter(runs.get, runs):
        with collected(findings.problems):
            recordings |= load_conditions({condition: runs[condition]}, settings["preprocessing"])
    if recordings:
        with collected(findings.problems):
            subsets = draw_subsets(
                recordings,
                settings["seed"],
                subject.group,
                subject.name,
                sizes,
                settings["var"]["order"],
            )
            rows = fit_conditions(recordings, subsets, **settings["var"])[1].values()
            findings.notes = [f"{row['path']}: {row['note']}" for row in rows if row["note"]]
            findings.rows = list(rows)
    return findings


def _on_lengths(rows: Sequence[Mapping[str, Any]], settings: Mapping[str, Any]) -> list[str]:
    """Between groups, every recording is compared with every other."""
    samples = {row["samples_per_subset"]: row["path"] for row in rows}
    if not lengths_matter(list(samples), settings["subsets"]["regions"], settings["var"]["order"]):
        return []
    outcome = "All will be fitted on as many as the shortest"
    if not settings["subsets"]["equal_samples"]:
        outcome = "That biases the comparison, as `subsets.equal_samples` is off. The shortest is"
    fewest = min(samples)
    return [f"The recordings have {fewest} to {max(samples)} samples. {outcome}: {samples[fewest]}"]


def check_study(config: Mapping[str, Any], files: Sequence[Path], workers: int) -> Findings:
    total = Findings()
    settings = lenient(config, files, total.problems)
    if source(settings) == "download" and not listing_path(settings).exists():
        total.notes.append("The recordings are not downloaded yet, so they were not checked.")
        return total
    if source(settings) == "simulation":
        total.notes.append("`recordings` is empty, so the study is a simulated cohort.")
    design = find_design(settings, total.problems)
    total.notes += design.notes
    with ProcessPoolExecutor(max(workers, 1)) as pool:
        for findings in pool.map(partial(_check_subject, settings), design.subjects):
            total.problems += findings.problems
            total.notes += findings.notes
            total.files_read += findings.files_read
            total.rows += findings.rows
    if design.contrasts and total.rows:
        total.notes += _on_lengths(total.rows, settings)
    return total
