# The studies of this run, their settings, and who is in them.

import math
import re
import sys
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path

from numit.cohort.discover import find_design, listing_path, source
from numit.cohort.download import read_listing
from numit.cohort.entries import file_name
from numit.cohort.simulated_groups import CONDITIONS
from numit.engine import needs
from numit.engine.internals import config_files
from numit.engine.planner import SIGNAL
from numit.engine.records.fingerprint import code_of
from numit.engine.run import run_of
from numit.errors import InputError, refuse
from numit.locations import ROOT
from numit.settings.resolve import resolve
from numit.settings.shipped import SHIPPED, shipped_settings
from numit.var.atoms import VAR_MEASURES


@contextmanager
def plain_errors():
    """Stop with the message alone. Snakemake would bury it in a traceback."""
    try:
        yield
    except InputError as error:
        for line in str(error).splitlines():
            print(f"Error: {line}", file=sys.stderr)
        sys.exit(1)


with plain_errors():
    settings = resolve(config, config_files(workflow))
    # Each study's settings by its folder. OWN is the one that the config describes.
    OWN = file_name(settings["study"])
    STUDIES = {OWN: settings}
    if source(settings) == "simulation":
        STUDIES |= {name: shipped_settings(name, settings) for name in SHIPPED if name != OWN}
    BY_DEFAULT = [name for name in STUDIES if name == OWN or SHIPPED[name]]

RUN, TRACKED = run_of(workflow), {}
ENVIRONMENT, LISTING = "../../envs/environment.yaml", str(listing_path(settings))
STUDY, THEORY = "results/{study}", "results/theory"
TABLES, LOGS, SUBJECT = (
    f"{STUDY}/tables",
    f"{STUDY}/logs",
    f"{STUDY}/subjects/{{group}}/{{subject}}",
)
EPOCHS, SUBSETS, MODELS = (f"{SUBJECT}/{name}.npz" for name in ("epochs", "subsets", "models"))


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    group=r"[\w.-]+",
    subject=r"[\w.-]+",
    measure="|".join(VAR_MEASURES),
    first=r"\d+",


def settings_of(wildcards):
    return STUDIES[wildcards.get("study", OWN)]


def pick(section, *keys):
    """Just these keys, so that a change to any other reruns nothing.

    Users' text goes to `params` in such a dict, where Snakemake leaves its braces alone.
    """
    return {key: section[key] for key in keys}


def setting(name, *keys):
    """A parameter: the setting `name` of the job's study, or some `keys` of that section.

    It comes from the design, where names are spelled as in the tables.
    """

    def value(wildcards):
        own = design(wildcards.study).settings[name]
        return pick(own, *keys) if keys else own

    return value


def is_simulated(wildcards):
    return source(settings_of(wildcards)) == "simulation"


@cache
def design(study):
    """Found on first use, so that `theory` needs no recordings."""
    if source(STUDIES[study]) == "download":
        listing()
    problems = []
    with plain_errors():
        found = find_design(STUDIES[study], problems)
        refuse(problems)
    RUN.notes[study] = found.notes
    return found


@cache
def subjects(study):
    """By their folder."""
    return {subject.key: subject for subject in design(study).subjects}


@cache
def listing():
    return read_listing(RUN.listings[LISTING].get().output[0])


def subjects_of(wildcards):
    return design(wildcards.study).subjects


def subject_of(wildcards):
    return subjects(wildcards.study)[f"{wildcards.group}/{wildcards.subject}"]


def names_of(wildcards):
    return {"group": subject_of(wildcards).group, "subject": subject_of(wildcards).name}


def staleness(name):
    """The input that reruns a job of this rule when its records no longer fit it."""
    TRACKED[name] = None

    def files(wildcards):
        signals = [local(path) for path in RUN.signals(name, TRACKED[name], wildcards)]
        # Parameters may ask for the design, which Snakemake allows only with the listing as input.
        listed = [LISTING] * (source(settings) == "download" and "study" in wildcards.keys())
        return signals + [ancient(local(path)) for path in listed + [SIGNAL] * (not signals)]

    return files


def sized(estimate, *arguments):
    """A job's resources, from a function in `needs` and functions that give its arguments."""

    def resource(wildcards, attempt, field):
        # On a cluster, a job that runs out of time or memory is tried again with twice as much.
        found = estimate(*(get(wildcards) for get in arguments))
        return 2 ** (attempt - 1) * math.ceil(found[field])

    return {"mem_mb": partial(resource, field=0), "runtime": partial(resource, field=1)}


# On a cluster, a subject's jobs share one submission, up to where they wait for everyone else's.
def before_counting(wildcards):
    return "loading" if settings_of(wildcards)["reference_group"] else "subjects"


def after_pooling(wildcards):
    is_pooled = settings_of(wildcards)["null_model"]["coefficients"] == "baseline"
    return "quantiles" if is_pooled else "subjects"
