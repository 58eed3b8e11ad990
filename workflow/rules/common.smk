import re
import sys
from collections import defaultdict
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from numit.errors import InputError, refuse
from numit.files.sources import source_files
from numit.launch import needs as memory
from numit.launch.fingerprint import fingerprint
from numit.locations import ROOT
from numit.cohort import planted
from numit.settings.resolve import resolve
from numit.cohort.design import example_subject, file_name
from numit.cohort.discover import find_subjects, listing_path, simulated_path, source
from numit.summaries.comparisons import COMPARISONS
from numit.summaries.provenance import software_versions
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

MEASURES = settings["measures"]
SIMULATED = source(settings) == "simulation"
ENVIRONMENT = "../../envs/environment.yaml"

STUDY = f"results/{file_name(settings['study'])}"
SUBJECT = f"{STUDY}/subjects/{{group}}/{{subject}}"
TABLES = f"{STUDY}/tables"
LOGS = f"{STUDY}/logs"
THEORY = "results/theory"
CALIBRATION = f"{STUDY}/calibration"

# The files of each named target, which the rule files add to.
outputs = defaultdict(list)


wildcard_constraints:
    group=r"[\w.-]+",
    subject=r"[\w.-]+",
    measure="|".join(VAR_MEASURES),


def code(script, function=None):
    """A parameter that changes when the script, or any library code that it uses, is edited."""
    modules = [function.partition(":")[0]] if function else []
    return fingerprint(ROOT / "scripts" / f"{script}.py", *modules)


def pick(section, *keys):
    """Just these keys, so that a change to any other reruns nothing.

    Users' text goes to `params` in such a dict, where Snakemake leaves its braces alone.
    """
    return {key: section[key] for key in keys}


@cache
def subjects():
    """The subjects by their folder. Found on first use, so that `theory` needs no recordings."""
    if source(settings) == "download":
        checkpoints.list_dataset.get()
    problems = []
    with plain_errors():
        found = find_subjects(settings, problems)
        refuse(problems)
    return {subject.key: subject for subject in found}


def subject_of(wildcards):
    return subjects()[f"{wildcards.group}/{wildcards.subject}"]


def names_of(wildcards):
    return {"group": subject_of(wildcards).group, "subject": subject_of(wildcards).name}


def recordings_of(wildcards):
    paths = subject_of(wildcards).paths.values()
    companions = [file for path in paths for file in source_files(path) if file != path]
    return {"recordings": list(map(str, paths)), "companions": list(map(str, companions))}


def for_each_subject(*names):
    """An input function for the files of these names in every subject's folder."""
    files = list(dict.fromkeys(name.format(measure=m) for m in MEASURES for name in names))
    return lambda _: [f"{STUDY}/subjects/{key}/{file}" for key in subjects() for file in files]


def example_atoms(_):
    """Fig. 6 shows MMI, or the first measure of a study without it."""
    with plain_errors():
        subject = example_subject(subjects().values(), **settings["figures"]["example"])
    return f"{STUDY}/subjects/{subject.key}/{'mmi' if 'mmi' in MEASURES else MEASURES[0]}_raw.tsv"


def null_folder(null):
    """Null tables lie outside any study, in folders named by their settings, to be shared."""
    return "_".join(f"{key}-{value}" for key, value in null.items())


STUDY_NULL = pick(settings["subsets"], "regions", "split") | pick(settings["var"], "order")
STUDY_NULL |= settings["null_model"] | pick(settings, "seed")
CALIBRATION_NULL = STUDY_NULL | {"regions": 10, "split": 5, "order": 1}
NULLS = {null_folder(null): null for null in (STUDY_NULL, CALIBRATION_NULL)}


def null_parts(measure, null=STUDY_NULL):
    folder = null_folder(null)
    parts = VAR_MEASURES[measure].table_jobs
    return [f"results/null_tables/{folder}/{measure}_{n + 1}of{parts}.npz" for n in range(parts)]


def minutes(default_size, *factors):
    """A runtime for the default study, with room to spare, scaled up for a larger one."""
    for factor in factors:
        default_size *= max(factor, 1)
    return round(default_size)


# How much more work a subset, a subject and a null table are than in the default study.
STATES = settings["subsets"]["regions"] * settings["var"]["order"]
MORE_STATES = (STATES / 10) ** 2
MORE_SUBSETS = settings["subsets"]["count"] / 1000
MORE_NULLS = settings["null_model"]["samples"] / 10_000


def is_simulated(target):
    return target == "calibration" or (SIMULATED and target in ("study", "phiid"))


def canvas_of(figure, target):
    """A figure's own style over the common one, and for a study's figure the names to show."""
    figures = settings["figures"]
    canvas = figures["style"] | figures.get(figure, {}) | {"simulated": is_simulated(target)}
    if target in ("study", "phiid"):
        canvas |= pick(figures, "labels") | pick(settings, "baseline")
    return canvas


def reported(path, target):
    """Mark a file for `--report`, with the caption of the same name."""
    stem = Path(path).stem
    title = re.sub(r"^(fig|table)(\d+)_", r"\1 \2: ", stem).replace("_", " ").capitalize()
    title = re.sub(r"(?i)\b(mmi|dep|ccs|tmi)\b", lambda word: word[0].upper(), title)
    category = target.capitalize() + " (simulated data)" * is_simulated(target)
    return report(path, caption=f"../report/{stem}.rst", category=category, labels={"item": title})
