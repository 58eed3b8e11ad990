"""One subject in one group, and where the recordings are."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from numit.cohort.entries import make_file_name

_SAMPLED_SUBJECTS = 12


class Run(NamedTuple):
    """A file or a part of one, with any files of the head's anatomy and of the sleep stages."""

    path: Path
    part: str | None = None
    head: Path | None = None
    hypnogram: Path | None = None


@dataclass(frozen=True)
class Subject:
    """One subject in one group. `runs` are by condition, any baseline first."""

    group: str
    name: str
    runs: dict[str, list[Run]]

    @property
    def key(self) -> str:
        """The group and the name, as a relative path that is safe anywhere."""
        return f"{make_file_name(self.group)}/{make_file_name(self.name)}"

    @property
    def names(self) -> dict[str, str]:
        """The columns that name the subject in a table."""
        return {"group": self.group, "subject": self.name}

    @property
    def tested_conditions(self) -> list[str]:
        """The conditions but the baseline, or without pairs the only one."""
        return list(self.runs)[1:] or list(self.runs)

    @property
    def paths(self) -> list[Path]:
        """The files of all runs, each once."""
        return list(dict.fromkeys(run.path for runs in self.runs.values() for run in runs))


def sample_runs(subjects: Sequence[Subject]) -> list[Run]:
    """Pick the runs of about a dozen subjects, as evidence of the axes of the study's tables."""
    step = max(1, len(subjects) // _SAMPLED_SUBJECTS)
    sampled = []
    for subject in subjects[::step]:
        for runs in subject.runs.values():
            sampled += [Run(run.path, run.part) for run in runs]
    return sampled
