"""How a study's recordings are compared, and the checks that they can be."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from numit.cohort.conditions import Conditions, chosen, with_events
from numit.cohort.contrasts import list_group_contrasts, list_within_contrasts
from numit.cohort.covariates import (
    Covariates,
    adjust_contrast,
    describe_covariates,
    read_covariates,
)
from numit.cohort.doses import on_lacking, trend_conditions
from numit.cohort.entries import ONLY_CONDITION, ONLY_GROUP, Entry, listing_problems, selected
from numit.cohort.outcomes import outcomes_of
from numit.cohort.subject import Run, Subject
from numit.errors import InputError, collected, listed, suggestion
from numit.files.sources import main_file
from numit.files.text import composed
from numit.stats.contrast import Contrast

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Design:
    """`has_pairs` says whether each subject has a baseline and further conditions.

    `contrasts` are all that it compares, within subjects first, and `notes` what was inferred.
    `settings` are the study's, with every name spelled as in its list of recordings.
    `trends` are the conditions of each group that has enough for one.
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
        labels = (contrast.labels for contrast in self.group_contrasts)
        return {label.group: label.reference_group for label in labels}


def _has_pairs(entries: Sequence[Entry]) -> bool:
    roles = {(entry.group, entry.subject, entry.condition) for entry in entries}
    return len(roles) > len({role[:2] for role in roles})


def _on_labels(
    entries: Sequence[Entry], labels: Mapping[str, str], pooled: Iterable[str]
) -> list[str]:
    known = {composed(name) for e in entries for name in (e.group, e.condition, *pooled)}
    unused = [name for name in labels if composed(name) not in known]
    return [f"`figures.labels` names {listed(unused)}, which is no group or condition."] * bool(
        unused
    )


def _without_companions(entries: Sequence[Entry], notes: list[str]) -> Sequence[Entry]:
    """A later part of a split FIF file, or the .eeg beside a .vhdr, is no recording of its own."""
    paths = {entry.path for entry in entries}
    companions = {path for path in paths if (main := main_file(path)) != path and main in paths}
    if companions:
        first = min(companions)
        notes.append(
            f"{len(companions)} listed file(s) are read as part of another, such as {first.name} "
            f"with {main_file(first).name}."
        )
    return [entry for entry in entries if entry.path not in companions]


def _conditions_as_groups(entries: Sequence[Entry], notes: list[str]) -> Sequence[Entry]:
    conditions = sorted({entry.condition for entry in entries})
    if _has_pairs(entries) or len(conditions) < 2 or any(e.group != ONLY_GROUP for e in entries):
        return entries
    notes.append(
        f"No subject has two conditions, so {listed(conditions)} were taken as independent groups."
    )
    return [replace(e, group=e.condition, condition=ONLY_CONDITION) for e in entries]


def _in_the_study(
    entries: Sequence[Entry], settings: Settings, notes: list[str], problems: list[str]
) -> list[Entry]:
    """Subjects go first, so that the hypnogram of one who is excluded is not read."""
    kept = selected(entries, {**settings, "groups": []}, problems)
    kept = chosen(kept, settings["conditions"], notes) if kept else []
    if kept and any(entry.group != ONLY_GROUP for entry in kept):
        groups = list(dict.fromkeys(entry.group for entry in entries))
        kept.sort(key=lambda entry: groups.index(entry.group))
    only_groups = {**settings, "subjects": [], "exclude_subjects": []}
    return selected(_conditions_as_groups(kept, notes), only_groups, problems) if kept else []


def _left_out(
    entries: Sequence[Entry], subjects: Sequence[Subject], conditions: Conditions
) -> list[Entry]:
    """The subjects' rows of other conditions, where a subject's one outcome may stand too."""
    used, who = {*conditions, *chain(*conditions.values())}, {(s.group, s.name) for s in subjects}
    return [e for e in entries if used and e.condition not in used and (e.group, e.subject) in who]


def _baseline(settings: Settings, notes: list[str]) -> str:
    """The default name gives way to the first of `conditions`."""
    conditions = settings["conditions"]
    if not conditions or settings["baseline"] != "control" or "control" in conditions:
        return settings["baseline"]
    notes.append(
        f"The baseline is {(first := next(iter(conditions)))!r}, the first of `conditions`."
    )
    return first


def _subjects(entries: Sequence[Entry], baseline: str, conditions: Sequence[str]) -> list[Subject]:
    """By group and then by name."""
    groups = list(dict.fromkeys(entry.group for entry in entries))
    places = {name: at for at, name in enumerate(conditions)}

    def order(entry: Entry) -> tuple[Any, ...]:
        # Shorter labels first, so that run 10 comes after run 9.
        role = (
            entry.condition != baseline,
            places.get(entry.condition, 0),
            len(entry.run),
            entry.run,
        )
        return groups.index(entry.group), entry.subject, *role

    runs: dict[tuple[str, str], dict[str, list[Run]]] = {}
    for entry in sorted(entries, key=order):
        own = runs.setdefault((entry.group, entry.subject), {})
        own.setdefault(entry.condition, []).append(
            Run(entry.path, entry.part, entry.head, entry.hypnogram)
        )
    return [Subject(group, name, own) for (group, name), own in runs.items()]


def _pair_problems(members: Sequence[Subject], baseline: str, fewest: int) -> Iterator[str]:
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
            f"Set it to one of {listed(conditions)}."
        )
        return
    for member in members:
        if baseline not in member.runs or len(member.runs) == 1:
            missing = {baseline} - set(member.runs) or set(conditions) - {baseline}
            yield (
                f"Subject {member.name!r} of group {group!r} has no pair: there is "
                f"{member.paths[0]}, but no recording for {listed(sorted(missing))}. "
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


def _single_problems(members: Sequence[Subject]) -> Iterator[str]:
    if len(conditions := {name for member in members for name in member.runs}) > 1:
        yield (
            f"This design is not supported: in group {members[0].group!r}, different subjects "
            f"have the conditions {listed(sorted(conditions))}, and none has two. If they are "
            "different people, make each combination of group and condition a group."
        )


def _reference(settings: Settings, groups: Sequence[str], notes: list[str]) -> str:
    """Without pairs there has to be a reference group."""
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
            f"to one of {listed(groups)}."
        )
    notes.append(f"The reference group is {settings['baseline']!r}, as `baseline` names it.")
    return settings["baseline"]


def arranged(
    entries: Sequence[Entry], settings: Settings, notes: list[str], problems: list[str]
) -> Design:
    """As much of the design as can be made out. What is wrong is added to `problems`."""
    conditions = settings["conditions"]
    notes += _on_labels(entries, settings["figures"]["labels"], conditions)
    entries = with_events(_without_companions(entries, notes), conditions, notes)
    listed_entries, entries = entries, _in_the_study(entries, settings, notes, problems)
    settings = {**settings, "baseline": _baseline(settings, notes)}
    order = list(conditions) or sorted(
        {entry.condition for entry in entries},
        key=lambda name: (name != settings["baseline"], name),
    )
    earlier = len(problems)
    problems += listing_problems(entries)
    subjects, has_pairs = _subjects(entries, settings["baseline"], order), _has_pairs(entries)
    groups = list(dict.fromkeys(subject.group for subject in subjects))
    problems += [
        f"`replication` names {name!r}, which is no group: {suggestion(name, groups)}"
        for name in settings["replication"]
        if name not in groups and not settings["groups"]
    ]
    if settings["replication"] and not has_pairs:
        problems.append("`replication` needs a drug and a baseline in each subject. Leave it out.")
    fewest = 3 if len(settings["measures"]) > 1 else 2
    for group in groups:
        members = [subject for subject in subjects if subject.group == group]
        if has_pairs:
            problems += _pair_problems(members, settings["baseline"], fewest)
        else:
            problems += _single_problems(members)
    if pooled := sum(len(runs) > 1 for subject in subjects for runs in subject.runs.values()):
        notes.append(f"Several runs are pooled in {pooled} of the recordings.")
    design = Design(subjects, has_pairs, notes=notes, settings=settings)
    if not subjects or len(problems) > earlier:
        return design
    notes += on_lacking(subjects, order) if has_pairs else ()
    with collected(problems):
        design = replace(design, trends=trend_conditions(subjects, order, settings["doses"], notes))
    with collected(problems):
        rated = [*entries, *_left_out(listed_entries, subjects, conditions)]
        design = replace(design, outcomes=outcomes_of(rated, settings["outcomes"], subjects, notes))
    with collected(problems):
        reference = settings["reference_group"]
        if not has_pairs:
            reference = _reference(settings, groups, notes)
            notes.append(
                "The study has no pairs, so Figs. 4 to 9 and Tables I to III are left out. "
                "The groups are compared in group_findings.tsv."
            )
        if reference is None and len(groups) > 1 and settings["recordings"]:
            notes.append("Each group is analysed alone. `reference_group` would compare them.")
        if settings["covariates"] and reference is None:
            raise InputError("`covariates` serve the tests between groups. Set `reference_group`.")
        design = add_contrasts(design, reference, order)
        return add_covariates(design, read_covariates(entries, settings["covariates"]))
    return design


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
    adjusted = [adjust_contrast(c, covariates, design.notes) for c in design.group_contrasts]
    design.notes.extend(describe_covariates(covariates))
    return replace(design, contrasts=[*design.within_contrasts, *adjusted], covariates=covariates)


def example_subjects(design: Design) -> list[Subject]:
    """Find the first subject that fits `figures.example`, also in its paired reference group."""
    group, subject = (design.settings["figures"]["example"][key] for key in ("group", "subject"))
    for first in design.subjects:
        if group in (None, first.group) and subject in (None, first.name):
            paired = [contrast.labels for contrast in design.group_contrasts if contrast.minus]
            references = {
                labels.reference_group for labels in paired if labels.group == first.group
            }
            again = [s for s in design.subjects if s.name == first.name and s.group in references]
            return [first, *again]
    known = listed(f"{candidate.group}: {candidate.name}" for candidate in design.subjects)
    raise InputError(f"`figures.example` matches no subject. Choose from {known}.")
