"""Finding everything that would stop a study, without doing its long work."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from numit.cohort.design import Subject
from numit.cohort.discover import find_subjects, listing_path, source
from numit.errors import collected
from numit.recordings.preprocess import Prepared
from numit.settings.resolve import lenient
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


def _check_subject(settings: Mapping[str, Any], subject: Subject) -> Findings:
    paths = {condition: path for condition, path in subject.paths.items() if path.exists()}
    findings = Findings(files_read=len(paths))
    sizes = settings["subsets"] | {"count": min(settings["subsets"]["count"], _SUBSETS_TRIED)}
    recordings: dict[str, Prepared] = {}
    for condition, path in paths.items():
        with collected(findings.problems):
            recordings |= load_conditions({condition: path}, settings["preprocessing"])
    if recordings:
        with collected(findings.problems):
            subsets = draw_subsets(recordings, settings["seed"], subject.group, subject.name, sizes)
            rows = fit_conditions(recordings, subsets, **settings["var"])[1].values()
            findings.notes = [f"{row['path']}: {row['note']}" for row in rows if row["note"]]
    return findings


def check_study(config: Mapping[str, Any], files: Sequence[Path], workers: int) -> Findings:
    total = Findings()
    settings = lenient(config, files, total.problems)
    if source(settings) == "download" and not listing_path(settings).exists():
        total.notes.append("The recordings are not downloaded yet, so they were not checked.")
        return total
    if source(settings) == "simulation":
        total.notes.append("`recordings` is empty, so the study is a simulated cohort.")
    subjects = find_subjects(settings, total.problems)
    with ProcessPoolExecutor(max(workers, 1)) as pool:
        for findings in pool.map(partial(_check_subject, settings), subjects):
            total.problems += findings.problems
            total.notes += findings.notes
            total.files_read += findings.files_read
    return total
