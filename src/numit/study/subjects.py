"""The stages that each subject goes through, in memory. Each result is named by its file.

Tables are kept as their text, so that every builder gets the very numbers that a job would read.
"""

import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import cached_property, partial
from itertools import chain
from pkgutil import resolve_name
from typing import Any, NamedTuple, TypeVar

from tqdm import tqdm

from numit.catalogue.entries import Stage
from numit.catalogue.nulls import describe_null, describe_pair_null
from numit.catalogue.parameters import list_names
from numit.catalogue.plan import Plan
from numit.catalogue.tables import STAGES
from numit.cohort.subject import Subject
from numit.controls.control import Side
from numit.controls.known import CONTROLS
from numit.errors import InputError, warn_user
from numit.files.tsv import format_table, parse_rows
from numit.messages import merge_alike
from numit.nulls.var import VarNull
from numit.recordings.recording import Recording
from numit.stages.apply_control import Changes, apply_control, make_sides
from numit.stages.compare_controlled import tabulate_controlled
from numit.stages.compare_levelled import (
    Traits,
    compare_levelled,
    find_common_levels,
    survey_traits,
)
from numit.stages.decompose import decompose
from numit.stages.fit_var import fit_subject
from numit.stages.normalise import normalise
from numit.stages.null_pool import pool_baselines
from numit.stages.null_table import make_null
from numit.stages.pair_atoms import PairMatrices, decompose_all_pairs
from numit.stages.pieces import Outline, Outlined
from numit.stages.sample_subsets import Recordings, Subsets, draw_subsets
from numit.stages.samples import round_samples
from numit.stages.subset_tables import Block, format_subsets, parse_raw_atoms
from numit.tables.sample_counts import tabulate_sample_counts
from numit.workers import map_in_workers

Result = TypeVar("Result")


class StudyError(InputError):
    """The problems of all subjects together."""


class _Made(NamedTuple):
    """What a worker hands back of one subject."""

    files: dict[tuple[str, str], Any]
    checksums: dict[tuple[str, str], list[int]]
    warnings: list[Any]
    problems: list[str]


class SubjectStages:
    """Makes each file of each subject once. Each process holds one subject's samples at a time.

    `load` reads a subject's recordings, and `find_stored` returns a file that exists, or None.
    """

    def __init__(
        self,
        plan: Plan,
        load: Callable[[Subject], Recordings],
        find_stored: Callable[[Subject, str], Any],
        progress: bool,
        workers: int,
    ) -> None:
        self._workers = workers
        self._plan, self._settings = plan, plan.design.settings
        self._load, self._find_stored, self._progress = load, find_stored, progress
        self._files: dict[tuple[str, str], Any] = {}
        self._samples: dict[str, Recordings] = {}
        self._checksums: dict[tuple[str, str], list[int]] = {}

    def provide(self, subject: Subject, file: str) -> Any:
        """Return what a subject's file holds, and make it first if need be."""
        if (subject.key, file) not in self._files:
            if (stored := self._find_stored(subject, file)) is not None:
                return stored
            for name, contents in self._make(subject, file).items():
                self._files[subject.key, name] = contents
        return self._files[subject.key, file]

    def show_progress(
        self, steps: Iterable[Result], title: str, count: int | None = None
    ) -> Iterable[Result]:
        """Go through the steps, with a bar once they have taken two seconds."""
        return tqdm(steps, title, count, delay=2, leave=False, disable=not self._progress)

    def _try_to_make(self, subject: Subject, files: Sequence[str]) -> list[str]:
        """Make a subject's files, and return the problems that stop that."""
        try:
            for file in files:
                self.provide(subject, file)
        except StudyError:  # The work waited for all subjects, and has their problems already.
            raise
        except InputError as error:
            return str(error).splitlines()
        return []

    def _make_in_worker(self, files: Sequence[str], subject: Subject) -> _Made:
        """Make a subject's files in a fork of this study, and return all that is new there."""
        self._workers, self._progress = 1, False
        known = set(self._files)
        with warnings.catch_warnings(record=True, action="always") as caught:
            problems = self._try_to_make(subject, files)
        new_files = {key: self._files.pop(key) for key in set(self._files) - known}
        checksums = {key: sums for key, sums in self._checksums.items() if key[0] == subject.key}
        return _Made(new_files, checksums, [warning.message for warning in caught], problems)

    def _make_each(self, subjects: Sequence[Subject], files: Sequence[str]) -> Iterator[list[str]]:
        """Make each subject's files, and yield its problems."""
        # The first subject stays here, so that the workers inherit whatever needs all subjects.
        n_here = 1 if self._workers > 1 else len(subjects)
        has_problems = False
        for subject in subjects[:n_here]:
            # After a problem the rest are only loaded, to report theirs.
            problems = self._try_to_make(subject, ["epochs.npz"] if has_problems else files)
            has_problems |= bool(problems)
            yield problems
        self._samples.clear()
        if subjects[n_here:]:
            work = partial(self._make_in_worker, ["epochs.npz"] if has_problems else files)
            for made in map_in_workers(work, subjects[n_here:], self._workers):
                self._files |= made.files
                self._checksums |= made.checksums
                for warning in made.warnings:
                    warn_user(warning)
                yield made.problems

    def make_for_each(self, subjects: Sequence[Subject], files: Sequence[str], title: str) -> None:
        """Make these files of each subject, or raise the problems of all together."""
        pending = [
            subject
            for subject in subjects
            if any((subject.key, file) not in self._files for file in files)
        ]
        steps = self.show_progress(self._make_each(pending, files), title, len(pending))
        if problems := list(chain.from_iterable(steps)):
            raise StudyError("\n".join(merge_alike(problems, fewest=3)))

    def read_samples(self, subject: Subject) -> Recordings:
        """Return a subject's clean recordings, in single precision as the workflow keeps them."""
        if subject.key not in self._samples:
            self._samples.clear()
            was_read = any(key == subject.key for key, _ in self._checksums)
            with warnings.catch_warnings(action="ignore") if was_read else nullcontext():
                recordings = self._load(subject)
            outlines = {name: Outlined.from_prepared(data) for name, data in recordings.items()}
            self._files.setdefault((subject.key, "epochs.npz"), outlines)
            for condition, data in recordings.items():
                self._require_unchanged((subject.key, condition), data.recording)
            self._samples[subject.key] = round_samples(recordings)
        return self._samples[subject.key]

    def _require_unchanged(self, key: tuple[str, str], recording: Recording) -> None:
        """Refuse a recording that has changed since results were computed from it."""
        checksums = [zlib.crc32(epoch.tobytes()) for epoch in recording.epochs]
        if self._checksums.setdefault(key, checksums) != checksums:
            raise InputError(
                f"{recording.source} has changed since this study first read it, so new results "
                "would not fit the old. Make the study again."
            )

    # What needs all subjects.

    def _collect(self, subjects: Sequence[Subject], file: str, title: str) -> list[Any]:
        self.make_for_each(subjects, [file], title)
        return [self.provide(subject, file) for subject in subjects]

    @cached_property
    def _sample_counts(self) -> list[dict[str, str]]:
        """The rows of sample_counts.tsv if groups are compared, as all recordings then meet."""
        if not self._plan.design.group_contrasts:
            return []
        epochs = self._collect(self._plan.design.subjects, "epochs.npz", "Loading")
        subsets, var = self._settings["subsets"], self._settings["var"]
        try:
            table = tabulate_sample_counts(epochs, list_names(self._plan), subsets, var)
        except InputError as error:
            raise StudyError(str(error)) from None
        return parse_rows(format_table(table))

    @cached_property
    def null(self) -> VarNull:
        """The null of the study's subsets."""
        pool = None
        if self._plan.has_fitted_null:
            fits = self._collect(self._plan.list_pooled_subjects(), "models.npz", "Fitting")
            pool = pool_baselines(fits, len(fits))
        return make_null(describe_null(self._settings), pool)

    @cached_property
    def _pair_null(self) -> VarNull | None:
        has_null = self._settings["pairs"]["measure"] == "mmi"
        return make_null(describe_pair_null(self._settings), None) if has_null else None

    @cached_property
    def _levels(self) -> Traits:
        design = self._plan.design
        traits = self._collect(design.subjects, "traits.npz", "Surveying")
        groups = [subject.group for subject in design.subjects]
        return find_common_levels(traits, groups, design.compared_groups)

    # One subject's stages. Each first asks for what needs all subjects, and then for its samples.

    def _make(self, subject: Subject, file: str) -> Mapping[str, Any]:
        """Run the stage that makes this file, and return all of its files by name."""
        if file in ("models.npz", "quality.tsv", "spectra.tsv"):
            return self._fit(subject)
        if file in STAGES:
            return {file: self._run_stage(subject, STAGES[file])}
        measure, _, kind = file.rpartition("_")
        stages: dict[str, Callable[..., Any]] = {
            "epochs.npz": self._outline,
            "subsets.npz": self._draw_subsets,
            "changes": self._apply_controls,
            "traits.npz": self._survey,
            "pairs.npz": self._decompose_pairs,
            "raw.tsv": self._decompose,
            "normalised.tsv": self._normalise,
            "controlled.tsv": self._compare_controlled,
            "levelled.tsv": self._compare_levelled,
        }
        return {file: stages[kind](subject, measure) if measure else stages[kind](subject)}

    def _outline(self, subject: Subject) -> dict[str, Outlined]:
        self.read_samples(subject)
        return self._files[subject.key, "epochs.npz"]

    def _draw_subsets(self, subject: Subject) -> Subsets:
        others = [Outline.from_row(row) for row in self._sample_counts]
        return draw_subsets(
            self.provide(subject, "epochs.npz"),
            self._settings["seed"],
            subject.group,
            subject.name,
            self._settings["subsets"],
            self._settings["var"]["order"],
            others,
        )

    def _read_drawn(self, subject: Subject) -> tuple[Recordings, Subsets]:
        subsets = self.provide(subject, "subsets.npz")
        return self.read_samples(subject), subsets

    def _fit(self, subject: Subject) -> dict[str, Any]:
        recordings, subsets = self._read_drawn(subject)
        fits, *tables = fit_subject(recordings, subsets, subject.names, **self._settings["var"])
        quality, spectra = map(format_table, tables)
        return {"models.npz": fits, "quality.tsv": quality, "spectra.tsv": spectra}

    def _decompose(self, subject: Subject, measure: str) -> str:
        fits, split = self.provide(subject, "models.npz"), self._settings["subsets"]["split"]
        return format_subsets(decompose(fits, split, measure))

    def _read_raw(self, subject: Subject, measure: str) -> list[Block]:
        return parse_raw_atoms(self.provide(subject, f"{measure}_raw.tsv"))

    def _normalise(self, subject: Subject, measure: str) -> str:
        null = self.null
        return format_subsets(normalise(self._read_raw(subject, measure), null))

    def _apply_controls(self, subject: Subject) -> list[Changes]:
        """Apply `dynamics` to every subset, for the matched tables, and the others to the first."""
        fits, method = self.provide(subject, "models.npz"), self._settings["var"]["method"]
        others = [name for name in self._settings["controls"] if name != "dynamics"]
        counts = {"dynamics": None} | dict.fromkeys(others, self._settings["matching"]["subsets"])
        return [
            apply_control(CONTROLS[name], fits, lambda: self._read_drawn(subject), method, count)
            for name, count in counts.items()
        ]

    def _compare_controlled(self, subject: Subject, measure: str) -> str:
        null, split = self.null, self._settings["subsets"]["split"]
        fits, raw = self.provide(subject, "models.npz"), self._read_raw(subject, measure)
        return tabulate_controlled(fits, raw, self.provide(subject, "changes"), split, null)[
            "means"
        ]

    def _make_sides(self, subject: Subject) -> dict[str, Side]:
        fits, method = self.provide(subject, "models.npz"), self._settings["var"]["method"]
        count = self._settings["matching"]["subsets"]
        return make_sides(fits, lambda: self._read_drawn(subject), method, count)

    def _survey(self, subject: Subject) -> Traits:
        return survey_traits(self._make_sides(subject), self._settings["controls"])

    def _compare_levelled(self, subject: Subject, measure: str) -> str:
        levels, null = self._levels, self.null
        sides, raw = self._make_sides(subject), self._read_raw(subject, measure)
        references, split = self._plan.design.compared_groups, self._settings["subsets"]["split"]
        return format_table(compare_levelled(sides, raw, levels, references, split, null))

    def _decompose_pairs(self, subject: Subject) -> PairMatrices:
        lengths = [float(row["samples"]) for row in self._sample_counts]
        matrices = decompose_all_pairs(
            *self._read_drawn(subject),
            lengths,
            self._pair_null,
            subject.names,
            self._settings["pairs"],
            self._settings["subsets"]["equal_samples"],
            self._settings["var"]["order"],
        )
        return matrices.keep_tested()

    def _run_stage(self, subject: Subject, stage: Stage) -> str:
        arguments = {name: look_up(self._plan) for name, look_up in stage.params.items()}
        if stage.needs_null:
            arguments["null"] = self.null
        tabulate = resolve_name(stage.function)
        return format_table(tabulate(*self._read_drawn(subject), subject.names, **arguments))
