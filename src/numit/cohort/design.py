"""How a study's recordings are compared, and the checks that they can be."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from numit.cohort.conditions import Conditions, select_conditions, split_by_events
from numit.cohort.contrasts import list_group_contrasts, list_within_contrasts
from numit.cohort.covariates import (
    Covariates,
    adjust_contrast,
    describe_covariates,
    read_covariates,
)
from numit.cohort.doses import choose_trend_conditions, describe_missing_conditions
from numit.cohort.entries import (
    ONLY_CONDITION,
    ONLY_GROUP,
    Entry,
    find_listing_problems,
    select_entries,
)
from numit.cohort.outcomes import read_outcomes
from numit.cohort.subject import Run, Subject
from numit.errors import InputError, collect_problems, quote_names, suggest_choice
from numit.files.sources import find_main_file
from numit.files.text import compose_accents
from numit.stats.contrast import Contrast

Settings = Mapping[str, Any]

_DEFAULT_BASELINE = "control"
_FEWEST_FOR_T_TEST = 2
_FEWEST_FOR_REGRESSION = 3


@dataclass(frozen=True)
class Design:
    """Who is in a study, and what is compared.

    Attributes
    ----------
    has_pairs
        Whether each subject has a baseline and further conditions.
    contrasts
        All that the study compares, within subjects first.
    notes
        What was inferred, in sentences for the user.
    settings
        The study's, with every name spelled as in its list of recordings.
    trends
        The conditions of each group that has enough for a trend.
    outcomes
        A row for each outcome, subject and tested condition.
    """

    subjects: list[Subject] = field(default_factory=list)
    has_pairs: bool = True
    contrasts: list[Contrast] = field(default_factory=list)
    covariates: Covariates = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settings: Settings = field(default_factory=dict)
    trends: dict[str, list[str]] = field(default_factory=dict)
    outcomes: list[dict[str, Any]] = field(default_factory=list)

    @property
    def baseline(self) -> str | None:
        """The condition to subtract, or None without pairs."""
        return self.settings["baseline"] if self.has_pairs else None

    @property
    def within_contrasts(self) -> list[Contrast]:
        return [contrast for contrast in self.contrasts if contrast.is_within_subjects]

    @property
    def group_contrasts(self) -> list[Contrast]:
        return [contrast for contrast in self.contrasts if not contrast.is_within_subjects]

    @property
    def compared_groups(self) -> dict[str, str]:
        """Each group that is compared with another, and that reference group."""
        return {
            contrast.labels.group: contrast.labels.reference_group
            for contrast in self.group_contrasts
        }


def _has_pairs(entries: Sequence[Entry]) -> bool:
    """Tell whether any subject has more than one condition."""
    recordings = {(entry.group, entry.subject, entry.condition) for entry in entries}
    subjects = {(entry.group, entry.subject) for entry in entries}
    return len(recordings) > len(subjects)


def _has_groups(entries: Sequence[Entry]) -> bool:
    return any(entry.group != ONLY_GROUP for entry in entries)


def _list_groups(members: Iterable[Entry | Subject]) -> list[str]:
    """Return the groups in the order in which they first appear."""
    return list(dict.fromkeys(member.group for member in members))


def _describe_unused_labels(entries: Sequence[Entry], settings: Settings) -> Iterator[str]:
    """Say which keys of `figures.labels` name no group or condition, pooled or not."""
    names = {
        compose_accents(name)
        for entry in entries
        for name in (entry.group, entry.condition, *settings["conditions"])
    }
    unused = [name for name in settings["figures"]["labels"] if compose_accents(name) not in names]
    if unused:
        yield f"`figures.labels` names {quote_names(unused)}, which is no group or condition."


def _drop_companions(entries: Sequence[Entry], notes: list[str]) -> Sequence[Entry]:
    """Leave out the files that are read as part of another.

    A later part of a split FIF file, or the .eeg beside a .vhdr, is no recording of its own.
    """
    paths = {entry.path for entry in entries}
    main_files = {path: find_main_file(path) for path in paths}
    companions = {path for path, main in main_files.items() if main != path and main in paths}
    if companions:
        first = min(companions)
        notes.append(
            f"{len(companions)} listed file(s) are read as part of another, such as {first.name} "
            f"with {main_files[first].name}."
        )
    return [entry for entry in entries if entry.path not in companions]


def _take_conditions_as_groups(entries: Sequence[Entry], notes: list[str]) -> Sequence[Entry]:
    """Make a group of each condition, if there are no groups and nobody has two conditions."""
    conditions = sorted({entry.condition for entry in entries})
    if _has_pairs(entries) or len(conditions) < 2 or _has_groups(entries):
        return entries
    notes.append(
        f"No subject has two conditions, so {quote_names(conditions)} were taken as independent "
        "groups."
    )
    return [replace(entry, group=entry.condition, condition=ONLY_CONDITION) for entry in entries]


def _select_study_entries(
    entries: Sequence[Entry], settings: Settings, notes: list[str], problems: list[str]
) -> list[Entry]:
    """Keep the subjects, the conditions and the groups that the settings choose.

    Subjects go first, so that the hypnogram of one who is excluded is not read.
    """
    only_subjects = {**settings, "groups": []}
    kept = select_entries(entries, only_subjects, problems)
    if not kept:
        return []
    kept = select_conditions(kept, settings["conditions"], notes)
    if not kept:
        return []
    if _has_groups(kept):
        groups = _list_groups(entries)
        kept.sort(key=lambda entry: groups.index(entry.group))
    only_groups = {**settings, "subjects": [], "exclude_subjects": []}
    return select_entries(_take_conditions_as_groups(kept, notes), only_groups, problems)


def _find_left_out_entries(
    entries: Sequence[Entry], subjects: Sequence[Subject], conditions: Conditions
) -> list[Entry]:
    """Return the subjects' rows of other conditions, where a subject's one outcome may stand."""
    if not conditions:
        return []
    used_labels = {*conditions, *chain(*conditions.values())}
    in_study = {(subject.group, subject.name) for subject in subjects}
    return [
        entry
        for entry in entries
        if entry.condition not in used_labels and (entry.group, entry.subject) in in_study
    ]


def _choose_baseline(settings: Settings, notes: list[str]) -> str:
    """Return the baseline's name. The default one gives way to the first of `conditions`."""
    baseline = settings["baseline"]
    conditions = settings["conditions"]
    if not conditions or baseline != _DEFAULT_BASELINE or baseline in conditions:
        return baseline
    first = next(iter(conditions))
    notes.append(f"The baseline is {first!r}, the first of `conditions`.")
    return first


def _order_conditions(entries: Sequence[Entry], settings: Settings) -> list[str]:
    """List the conditions as `conditions` does, or else the baseline and then the rest by name."""
    if settings["conditions"]:
        return list(settings["conditions"])
    names = {entry.condition for entry in entries}
    return sorted(names, key=lambda name: (name != settings["baseline"], name))


def _gather_subjects(
    entries: Sequence[Entry], baseline: str, order: Sequence[str]
) -> list[Subject]:
    """Gather each subject's runs, the baseline's first. Subjects are by group and then by name."""
    groups = _list_groups(entries)
    places = {condition: place for place, condition in enumerate(order)}

    def rank_entry(entry: Entry) -> tuple[Any, ...]:
        return (
            groups.index(entry.group),
            entry.subject,
            entry.condition != baseline,
            places.get(entry.condition, 0),
            len(entry.run),  # Shorter labels first, so that run 10 comes after run 9.
            entry.run,
        )

    runs_by_subject: dict[tuple[str, str], dict[str, list[Run]]] = {}
    for entry in sorted(entries, key=rank_entry):
        run = Run(entry.path, entry.part, entry.head, entry.hypnogram)
        runs = runs_by_subject.setdefault((entry.group, entry.subject), {})
        runs.setdefault(entry.condition, []).append(run)
    return [Subject(group, name, runs) for (group, name), runs in runs_by_subject.items()]


def _find_paired_problems(members: Sequence[Subject], baseline: str, fewest: int) -> Iterator[str]:
    """Say why one group's conditions cannot be tested against its baseline."""
    group = members[0].group
    conditions = sorted({condition for member in members for condition in member.runs})
    if all(len(member.runs) == 1 for member in members):
        yield (
            f"This design is not supported: the subjects of group {group!r} have one condition "
            "each, and other groups have pairs. Choose groups of one kind with `groups`."
        )
        return
    if baseline not in conditions:
        yield (
            f"`baseline` is {baseline!r}, which matches no condition of group {group!r}. "
            f"Set it to one of {quote_names(conditions)}."
        )
        return
    for member in members:
        if baseline not in member.runs or len(member.runs) == 1:
            missing = {baseline} - set(member.runs) or set(conditions) - {baseline}
            yield (
                f"Subject {member.name!r} of group {group!r} has no pair: there is "
                f"{member.paths[0]}, but no recording for {quote_names(sorted(missing))}. "
                "Add it, or list the subject in `exclude_subjects`."
            )
    sizes = Counter(name for member in members for name in member.runs if name != baseline)
    for condition, size in sizes.items():
        if size < fewest:
            yield (
                f"Group {group!r} is too small to test: condition {condition!r} has {size} "
                "subject(s). A t-test needs 2, and the regressions between measures need 3. "
                "Add subjects, or use `numit analyse` for single recordings."
            )


def _find_unpaired_problems(members: Sequence[Subject]) -> Iterator[str]:
    """Say why one group of a study without pairs cannot be taken as one sample."""
    conditions = {condition for member in members for condition in member.runs}
    if len(conditions) > 1:
        yield (
            f"This design is not supported: in group {members[0].group!r}, different subjects "
            f"have the conditions {quote_names(sorted(conditions))}, and none has two. If they are "
            "different people, make each combination of group and condition a group."
        )


def _find_replication_problems(design: Design) -> Iterator[str]:
    replication = design.settings["replication"]
    groups = _list_groups(design.subjects)
    for name in replication:
        if name not in groups and not design.settings["groups"]:
            yield f"`replication` names {name!r}, which is no group: {suggest_choice(name, groups)}"
    if replication and not design.has_pairs:
        yield "`replication` needs a drug and a baseline in each subject. Leave it out."


def _find_group_problems(design: Design) -> Iterator[str]:
    """Say what keeps each group from being tested."""
    has_regressions = len(design.settings["measures"]) > 1
    fewest = _FEWEST_FOR_REGRESSION if has_regressions else _FEWEST_FOR_T_TEST
    for group in _list_groups(design.subjects):
        members = [subject for subject in design.subjects if subject.group == group]
        if design.has_pairs:
            yield from _find_paired_problems(members, design.settings["baseline"], fewest)
        else:
            yield from _find_unpaired_problems(members)


def _describe_pooled_runs(subjects: Sequence[Subject]) -> Iterator[str]:
    n_pooled = sum(len(runs) > 1 for subject in subjects for runs in subject.runs.values())
    if n_pooled:
        yield f"Several runs are pooled in {n_pooled} of the recordings."


def _choose_unpaired_reference(settings: Settings, groups: Sequence[str], notes: list[str]) -> str:
    """Return the reference group, which a study without pairs has to have."""
    if len(groups) < 2:
        raise InputError(
            "There is nothing to compare: the study has one group and one condition. Name the "
            "conditions or the groups, or use `numit analyse` for single recordings."
        )
    if settings["reference_group"] is not None:
        return settings["reference_group"]
    if settings["baseline"] not in groups:
        raise InputError(
            "Each subject has one condition, so the groups are compared. Set `reference_group` "
            f"to one of {quote_names(groups)}."
        )
    notes.append(f"The reference group is {settings['baseline']!r}, as `baseline` names it.")
    return settings["baseline"]


def _choose_reference(design: Design) -> str | None:
    """Return the group that the others are compared with, or None if each is analysed alone."""
    settings = design.settings
    groups = _list_groups(design.subjects)
    if not design.has_pairs:
        reference = _choose_unpaired_reference(settings, groups, design.notes)
        design.notes.append(
            "The study has no pairs, so Figs. 4 to 9 and Tables I to III are left out. "
            "The groups are compared in group_findings.tsv."
        )
        return reference
    if settings["reference_group"] is not None:
        return settings["reference_group"]
    if len(groups) > 1 and settings["recordings"]:
        design.notes.append("Each group is analysed alone. `reference_group` would compare them.")
    if settings["covariates"]:
        raise InputError("`covariates` serve the tests between groups. Set `reference_group`.")
    return None


def _add_tests(
    design: Design,
    entries: Sequence[Entry],
    left_out: Sequence[Entry],
    order: Sequence[str],
    problems: list[str],
) -> Design:
    """Add the trends, the outcomes and the contrasts. A fault in one does not stop the others."""
    subjects, settings, notes = design.subjects, design.settings, design.notes
    with collect_problems(problems):
        trends = choose_trend_conditions(subjects, order, settings["doses"], notes)
        design = replace(design, trends=trends)
    with collect_problems(problems):
        outcomes = read_outcomes([*entries, *left_out], settings["outcomes"], subjects, notes)
        design = replace(design, outcomes=outcomes)
    with collect_problems(problems):
        design = add_contrasts(design, _choose_reference(design), order)
        return add_covariates(design, read_covariates(entries, settings["covariates"]))
    return design


def build_design(
    entries: Sequence[Entry], settings: Settings, notes: list[str], problems: list[str]
) -> Design:
    """Make as much of the design as can be made out. What is wrong is added to `problems`."""
    conditions = settings["conditions"]
    notes += _describe_unused_labels(entries, settings)
    all_entries = split_by_events(_drop_companions(entries, notes), conditions, notes)
    study_entries = _select_study_entries(all_entries, settings, notes, problems)

    settings = {**settings, "baseline": _choose_baseline(settings, notes)}
    order = _order_conditions(study_entries, settings)
    subjects = _gather_subjects(study_entries, settings["baseline"], order)
    design = Design(subjects, _has_pairs(study_entries), notes=notes, settings=settings)

    design_problems = [
        *find_listing_problems(study_entries),
        *_find_replication_problems(design),
        *_find_group_problems(design),
    ]
    problems += design_problems
    notes += _describe_pooled_runs(subjects)
    if not subjects or design_problems:
        return design

    if design.has_pairs:
        notes += describe_missing_conditions(subjects, order)
    left_out = _find_left_out_entries(all_entries, subjects, conditions)
    return _add_tests(design, study_entries, left_out, order, problems)


def add_contrasts(design: Design, reference: str | None, order: Sequence[str]) -> Design:
    """Add the contrasts within subjects, and those with any `reference` group.

    `order` has every condition. Within subjects, only the setting `conditions` sorts them.
    """
    contrasts = []
    if design.baseline is not None:
        conditions = list(design.settings["conditions"])
        contrasts += list_within_contrasts(design.subjects, design.baseline, conditions)
    if reference is not None:
        contrasts += list_group_contrasts(design.subjects, reference, order, design.notes)
    return replace(design, contrasts=contrasts)


def add_covariates(design: Design, covariates: Covariates) -> Design:
    """Adjust the contrasts between groups for these covariates."""
    adjusted = [
        adjust_contrast(contrast, covariates, design.notes) for contrast in design.group_contrasts
    ]
    design.notes.extend(describe_covariates(covariates))
    return replace(design, contrasts=[*design.within_contrasts, *adjusted], covariates=covariates)


def _find_partners(design: Design, subject: Subject) -> list[Subject]:
    """Find the same person in the reference group, if the subject's group is paired with that."""
    references = {
        contrast.labels.reference_group
        for contrast in design.group_contrasts
        if contrast.minus and contrast.labels.group == subject.group
    }
    return [
        other
        for other in design.subjects
        if other.name == subject.name and other.group in references
    ]


def find_example_subjects(design: Design) -> list[Subject]:
    """Find the first subject that fits `figures.example`, also in its paired reference group."""
    example = design.settings["figures"]["example"]
    for subject in design.subjects:
        if example["group"] in (None, subject.group) and example["subject"] in (None, subject.name):
            return [subject, *_find_partners(design, subject)]
    choices = quote_names(f"{subject.group}: {subject.name}" for subject in design.subjects)
    raise InputError(f"`figures.example` matches no subject. Choose from {choices}.")
