"""The kinds of entry that the catalogue has."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from numit.catalogue.plan import Plan, pick
from numit.cohort.subject import Subject
from numit.engine.needs import Needs

STUDY_FOLDER, THEORY_FOLDER = "results/{study}", "results/theory"
# How a builder gets a subject's files that are no tables.
_READERS = {
    "epochs.npz": "numit.stages.epochs_file:load_outlines",
    "subsets.npz": "numit.stages.sample_subsets:load_regions_drawn",
    "pairs.npz": "numit.stages.pair_atoms:load_tested_pairs",
}

# Inputs that are no tables of the catalogue, with their readers: the primary measure's null, the
# calibration's cohorts, and the variants' rows.
NULL, COHORTS, VARIANTS = "null", "cohorts", "variants"
_JOINT_READERS = {
    NULL: "numit.stages.null_table:load_null",
    COHORTS: "numit.files.tsv:read_tables",
    VARIANTS: "numit.files.tsv:read_tables",
}

Parameter: TypeAlias = Callable[[Plan], Any]


def pick_setting(name: str, *keys: str) -> Parameter:
    """Make a parameter of one setting, or of some `keys` of that section.

    It comes from the design, where names are spelled as in the tables.
    """

    def look_up(plan: Plan) -> Any:
        value = plan.design.settings[name]
        return pick(value, *keys) if keys else value

    return look_up


def make_constant(value: Any) -> Parameter:
    """Make a parameter that is the same in every study."""
    return lambda _: value


class Requirement(NamedTuple):
    """A condition on a study, and the message for a user who asks for an entry that fails it."""

    holds: Callable[[Plan], Any]
    message: str


def _list_all_subjects(plan: Plan) -> Sequence[Subject]:
    return plan.design.subjects


@dataclass(frozen=True)
class EachSubject:
    """Some files of each subject. A name with {measure} stands for one file for each measure."""

    names: Sequence[str]
    choose_subjects: Callable[[Plan], Sequence[Subject]] = _list_all_subjects
    choose_measures: Callable[[Plan], Sequence[str]] = lambda plan: plan.settings["measures"]

    @property
    def reader(self) -> str:
        return _READERS.get(self.names[0], "numit.files.tsv:read_tables")

    def list_files(self, plan: Plan) -> list[str]:
        """List the names of one subject's files."""
        measures = self.choose_measures(plan)
        names = (name.format(measure=measure) for measure in measures for name in self.names)
        return list(dict.fromkeys(names))


# An input: a table's name, the subjects' files, or a function that chooses a table or None.
Need: TypeAlias = str | EachSubject | Callable[[Plan], str | None]


@dataclass(frozen=True)
class Table:
    """One rule, which builds one table or several.

    Attributes
    ----------
    build
        The function, as "module:name". It takes each of `needs` and `params` by its key.
    makes
        The name of each table, by the key under which `build` returns it. With `has_latex` there
        is also the output `tex`.
    requires
        A target leaves the entry out where one of these does not hold.
    targets
        The targets that list it. In Snakemake's report it belongs to the first.
    reported
        The names of the tables that Snakemake's report includes.
    shown
        The names of the tables that the study's HTML page reads.
    is_in_answer
        False if only a later section of that page reads them, so that `Study.answer` need not
        compute them.
    user_files
        The user's own files that it reads, beside the recordings.
    is_long
        Whether a cluster's node is to build it, and many cores start it first.
    """

    rule: str
    build: str
    makes: Mapping[str, str]
    needs: Mapping[str, Need] = field(default_factory=dict)
    params: Mapping[str, Parameter] = field(default_factory=dict)
    requires: Sequence[Requirement] = ()
    targets: Sequence[str] = ("study",)
    reported: Sequence[str] = ()
    shown: Sequence[str] = ()
    is_in_answer: bool = True
    resources: Callable[[Plan], Needs] | None = None
    priority: int = 3
    folder: str = f"{STUDY_FOLDER}/tables"
    has_latex: bool = False
    user_files: Parameter = lambda _: []
    is_long: bool = False

    @property
    def outputs(self) -> dict[str, str]:
        """The path of each output, with {study} for the study's folder."""
        paths = {key: f"{self.folder}/{name}.tsv" for key, name in self.makes.items()}
        if self.has_latex:
            paths["tex"] = f"{self.folder}/{self.makes['tsv']}.tex"
        return paths

    @property
    def waits_for_check(self) -> bool:
        """Whether it joins the subjects' results, which is right only if they fit together."""
        return any(
            need.choose_subjects is _list_all_subjects and need.names != ["epochs.npz"]
            for need in self.needs.values()
            if isinstance(need, EachSubject)
        )

    @property
    def _readers(self) -> dict[str, str]:
        needs = self.needs.items()
        return {key: need.reader for key, need in needs if isinstance(need, EachSubject)}

    @property
    def builder(self) -> dict[str, Any]:
        """How a job calls `build`."""
        return {
            "function": self.build,
            "readers": self._readers,
            "joint_readers": self._joint_readers,
            "settings": list(self.params),
        }

    @property
    def functions(self) -> list[str]:
        """The functions that a job calls by name."""
        return [self.build, *self._readers.values(), *self._joint_readers.values()]

    @property
    def _joint_readers(self) -> dict[str, str]:
        names = {key: need for key, need in self.needs.items() if isinstance(need, str)}
        return {key: _JOINT_READERS[name] for key, name in names.items() if name in _JOINT_READERS}


@dataclass(frozen=True)
class Figure:
    """One figure. `draw` names a function, which takes a canvas, the `needs` and the `options`."""

    name: str
    draw: str
    needs: Mapping[str, Need]
    options: Callable[[Plan], Mapping[str, Any]] = lambda _: {}
    requires: Sequence[Requirement] = ()
    target: str = "study"

    @property
    def short_name(self) -> str:
        """The first word of its name, which names its rule and its style in the config."""
        return self.name.partition("_")[0]

    @property
    def is_theory(self) -> bool:
        return self.target in ("theory", "published")

    @property
    def folder(self) -> str:
        return THEORY_FOLDER if self.is_theory else STUDY_FOLDER


def find_unmet(entry: Table | Figure, plan: Plan) -> str:
    """Return the message of the first requirement that the study does not meet, if there is one."""
    return next((needed.message for needed in entry.requires if not needed.holds(plan)), "")
