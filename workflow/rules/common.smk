# The studies of this run, their settings, and what every rule needs.

import math
import re
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from numit.catalogue import entries
from numit.catalogue.plan import Plan, pick
from numit.cohort.discover import identify_source, locate_listing, require_design
from numit.cohort.download import plan_download, read_listing
from numit.cohort.entries import make_file_name
from numit.engine import needs
from numit.engine.internals import get_config_files, get_cores, is_planning
from numit.engine.records.fingerprint import fingerprint_script
from numit.engine.refusing import report_errors_plainly
from numit.engine.run import SIGNAL, get_workflow_run
from numit.errors import refuse
from numit.settings.resolve import resolve_settings
from numit.settings.shipped import SHIPPED, describe_ignored_keys, resolve_shipped_settings
from numit.var.atoms import VAR_MEASURES


def require(condition, message):
    """Stop the run with this message, unless the condition holds."""
    with report_errors_plainly():
        refuse([] if condition else [message])


@cache
def read_download_listing():
    """Read the list of a dataset's files, which makes Snakemake wait for its checkpoint."""
    return read_listing(RUN.listings[LISTING].get().output[0])


def find_study_design(study):
    """Find the design of the study with this folder, or stop with all that is wrong with it."""
    if identify_source(STUDIES[study]) == "download":
        read_download_listing()
    with report_errors_plainly():
        design = require_design(STUDIES[study])
        if identify_source(STUDIES[study]) == "download" and is_planning(workflow):
            paths = [path for subject in design.subjects for path in subject.paths]
            if plan := plan_download(Path(LISTING), paths):
                logger.warning(plan, extra={"is_for_user": True})
    if study != MAIN_STUDY:
        design.notes.extend(describe_ignored_keys(study, SETTINGS))
    RUN.notes[study] = design.notes
    return design


with report_errors_plainly():
    SETTINGS = resolve_settings(config, get_config_files(workflow))
    # The folder of the study that the config describes, and each study's settings by its folder.
    MAIN_STUDY = make_file_name(SETTINGS["study"])
    STUDIES = {MAIN_STUDY: SETTINGS}
    if identify_source(SETTINGS) == "simulation":
        STUDIES |= {
            name: resolve_shipped_settings(name, config) for name in SHIPPED if name != MAIN_STUDY
        }

PLANS = {
    study: Plan(settings, partial(find_study_design, study), require_design)
    for study, settings in STUDIES.items()
}
DEFAULT_STUDIES = [study for study in STUDIES if study == MAIN_STUDY or SHIPPED[study]]
RUN = get_workflow_run(workflow, SETTINGS["study"])
TRACKED = {}  # The rules that keep records, by name. The Snakefile fills them in.

ENVIRONMENT = "../../envs/environment.yaml"
LISTING = str(locate_listing(SETTINGS))
STUDY, THEORY = entries.STUDY_FOLDER, entries.THEORY_FOLDER
LOGS = f"{STUDY}/logs"
# The studies of one run have the same measures.
MEASURES, PRIMARY = SETTINGS["measures"], SETTINGS["primary"]["measure"]
CONTROLLED_MEASURES = list(dict.fromkeys([PRIMARY, *SETTINGS["interaction"]["measures"]]))
SUBJECT = f"{STUDY}/subjects/{{group}}/{{subject}}"
EPOCHS, SUBSETS, MODELS = (f"{SUBJECT}/{name}.npz" for name in ("epochs", "subsets", "models"))


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    group=r"[\w.-]+",
    subject=r"[\w.-]+",
    measure="|".join(VAR_MEASURES),
    measures=r"[a-z-]+",
    first=r"\d+",


def get_study(wildcards):
    return wildcards.get("study", MAIN_STUDY)


def get_plan(wildcards):
    return PLANS[get_study(wildcards)]


def get_settings(wildcards):
    if "loading" in wildcards.keys():
        return resolve_loading(wildcards.study, wildcards.loading)
    return get_plan(wildcards).settings


def get_subjects(wildcards):
    return get_plan(wildcards).design.subjects


@cache
def index_subjects(study, with_variants=False):
    """Return a study's subjects by their folder."""
    design = PLANS[study].widest_design if with_variants else PLANS[study].design
    return {subject.key: subject for subject in design.subjects}


def get_subject(wildcards):
    subjects = index_subjects(wildcards.study, with_variants="loading" in wildcards.keys())
    key = f"{wildcards.group}/{wildcards.subject}"
    require(key in subjects, f"The study {wildcards.study} has no subject {key}.")
    return subjects[key]


def get_names(wildcards):
    return get_subject(wildcards).names


def read_plan(function, **keywords):
    """Turn a function of a study's plan into a function of a job's wildcards."""

    def call(wildcards):
        with report_errors_plainly():
            return function(get_plan(wildcards), **keywords)

    return call


def read_setting(name, *keys):
    """Make a parameter of the setting `name` of the job's study, or some `keys` of that section.

    Users' text goes to `params` in such a function, where Snakemake leaves its braces alone.
    """
    return read_plan(entries.pick_setting(name, *keys))


def watch_records(name):
    """Make the input that reruns a job of this rule when its records no longer fit it."""
    TRACKED[name] = None

    def list_signals(wildcards):
        signal = local(SIGNAL)
        if not RUN.is_stale(name, TRACKED[name], wildcards):
            signal = ancient(signal)
        # Parameters may ask for the design, which Snakemake allows only with the listing as input.
        if identify_source(SETTINGS) == "download" and "study" in wildcards.keys():
            return [signal, ancient(local(LISTING))]
        return [signal]

    return list_signals


def size_job(estimate, *getters):
    """Make a job's resources from a function in `needs`, and functions that get its arguments."""

    def compute(wildcards, attempt, field, spare=0):
        needed = estimate(*(get(wildcards) for get in getters))
        # On a cluster, a job that runs out of time or memory is tried again with twice as much.
        return 2 ** (attempt - 1) * (math.ceil(getattr(needed, field)) + spare)

    return {
        "mem_mb": partial(compute, field="megabytes"),
        "runtime": partial(compute, field="minutes", spare=needs.SPARE_MINUTES),
    }


def choose_priority(usual, is_long):
    """Start long jobs first. On few cores they wait for the recordings, to show faults early."""
    return 30 if is_long and get_cores(workflow) >= 8 else usual


# On a cluster, one subject's jobs share a submission, up to where they wait for everyone else's.
def group_before_counting(wildcards):
    return "loading" if get_settings(wildcards)["reference_group"] else "subjects"


def group_after_pooling(wildcards):
    return "quantiles" if get_plan(wildcards).has_fitted_null else "subjects"
