# The studies of this run, their settings, and who is in them.

import re
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from numit.calibration import planted
from numit.cohort import simulated_groups
from numit.cohort.download import read_listing
from numit.cohort.entries import file_name
from numit.cohort.discover import find_design, listing_path, source
from numit.errors import InputError, refuse
from numit.engine import needs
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
    settings = resolve(config, list(map(Path, workflow.overwrite_configfiles or ())))

# Each study's settings by its folder. OWN is the one that the config describes.
OWN = file_name(settings["study"])
STUDIES = {OWN: settings}
if source(settings) == "simulation" and OWN != SHIPPED:
    with plain_errors():
        STUDIES[SHIPPED] = shipped_settings(settings)

# What was inferred of each design that has been looked at, for the end of the run.
NOTES = {}

STUDY = "results/{study}"
SUBJECT = f"{STUDY}/subjects/{{group}}/{{subject}}"
EPOCHS = f"{SUBJECT}/epochs.npz"
TABLES = f"{STUDY}/tables"
THEORY = "results/theory"


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    group=r"[\w.-]+",
    subject=r"[\w.-]+",
    measure="|".join(VAR_MEASURES),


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
        checkpoints.list_dataset.get()
    problems = []
    with plain_errors():
        found = find_design(STUDIES[study], problems)
        refuse(problems)
    NOTES[study] = found.notes
    return found


@cache
def subjects(study):
    """By their folder."""
    return {subject.key: subject for subject in design(study).subjects}


@cache
def listing():
    return read_listing(checkpoints.list_dataset.get().output[0])


def listed_file(wildcards):
    """A file is the same download for as long as its checksum is."""
    return pick(listing()[wildcards.name], "checksum")


def subject_of(wildcards):
    return subjects(wildcards.study)[f"{wildcards.group}/{wildcards.subject}"]


def names_of(wildcards):
    return {"group": subject_of(wildcards).group, "subject": subject_of(wildcards).name}


def sized(estimate, *arguments):
    """A job's resources, from a function in `needs` and functions that give its arguments."""

    def resource(field, spare=0):
        # On a cluster, a job that runs out of time or memory is tried again with twice as much.
        return lambda wildcards, attempt: 2 ** (attempt - 1) * round(
            getattr(estimate(*(get(wildcards) for get in arguments)), field) + spare
        )

    return {"mem_mb": resource("megabytes"), "runtime": resource("minutes", needs.SPARE_MINUTES)}


SMALL = sized(needs.summarising)
RULES_OF_OTHERS = {rule.name for rule in workflow.rules}
