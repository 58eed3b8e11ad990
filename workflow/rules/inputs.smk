# The inputs and parameters of rules that depend on a study's design.

from numit.calibration.planted import scenarios
from numit.cohort.design import example_subjects
from numit.files.sources import atlas_table, source_files
from numit.sources.head import head_files
from numit.paper.comparisons import tables_for


def recordings_of(wildcards):
    """`local` keeps a module's prefix off the files that the config names."""
    paths = map(str, subject_of(wildcards).paths)
    return list(paths if is_simulated(wildcards) else map(local, paths))


SIMULATION = pick(settings["simulation"], "regions", "epochs", "weakening", "restructuring")
SIMULATION |= pick(settings, "seed")


def simulation_of(wildcards):
    return names_of(wildcards) | {"settings": SIMULATION} if is_simulated(wildcards) else None


def companions_of(wildcards):
    paths = subject_of(wildcards).paths
    files = [file for path in paths for file in source_files(path) if file != path]
    runs = (run for own in subject_of(wildcards).runs.values() for run in own)
    files += dict.fromkeys(run.hypnogram for run in runs if run.hypnogram)
    if atlas := settings_of(wildcards)["preprocessing"]["atlas_image"]:
        files += filter(Path.exists, [atlas := Path(atlas).expanduser(), atlas_table(atlas)])
    return [local(str(file)) for file in files]


def runs_of(wildcards):
    """Each condition's runs: the number of the input file, its part, any head and any hypnogram."""
    subject = subject_of(wildcards)

    def described(run):
        further = (path and str(path) for path in (run.head, run.hypnogram))
        return subject.paths.index(run.path), run.part, *further

    return [(condition, list(map(described, runs))) for condition, runs in subject.runs.items()]


def heads_of(wildcards):
    """The files of the subject's own heads, and an atlas of the user's."""
    heads = {run.head for runs in subject_of(wildcards).runs.values() for run in runs if run.head}
    atlas = Path(settings["sources"]["atlas"]).expanduser()
    with plain_errors():
        files = [file for head in sorted(heads) for file in head_files(head)]
    return [local(str(path)) for path in (*files, *[atlas] * atlas.is_file())]


def other_runs(wildcards, input):
    """Evidence of a table's axes. Taking `input` keeps a new subject from rerunning the rest."""
    chosen = subjects_of(wildcards)[:: max(1, len(subjects_of(wildcards)) // 12)]
    return [(str(run.path), run.part) for s in chosen for runs in s.runs.values() for run in runs]


def sample_counts(wildcards):
    """Between groups, every recording is compared with every other."""
    table = f"results/{wildcards.study}/tables/sample_counts.tsv"
    return [table] if design(wildcards.study).group_contrasts else []


def compared_values(wildcards, analysis=""):
    """The table with each subject's one value, for the comparison of groups."""
    require(design(wildcards.study).group_contrasts, "Comparing groups needs `reference_group`. Set it.")
    return each_subjects_value(wildcards, analysis)


def each_subjects_value(wildcards, analysis=""):
    stem = "differences" if design(wildcards.study).has_pairs else "subject_means"
    return f"results/{wildcards.study}/tables/{analysis}{stem}.tsv"


def require(condition, message):
    with plain_errors():
        refuse([] if condition else [message])


def with_pairs(files):
    """An input that only a study with pairs can have."""

    def checked(wildcards):
        message = "This output needs pairs, and each subject has one condition. Ask for `study`."
        require(design(wildcards.study).has_pairs, message)
        return files(wildcards) if callable(files) else files.format(**wildcards)

    return checked


def for_each_subject(*names):
    """An input function for the files of these names in every subject's folder."""

    def files(wildcards):
        measures = settings_of(wildcards)["measures"]
        own = dict.fromkeys(name.format(measure=m) for m in measures for name in names)
        folder = f"results/{wildcards.study}/subjects"
        return [f"{folder}/{key}/{file}" for key in subjects(wildcards.study) for file in own]

    return files


# `dynamics` is always made, as "shrunk" and on every subset: the matched_* tables are a view of it.
def controlled_models(wildcards):
    others = (name for name in settings_of(wildcards)["controls"] if name != "dynamics")
    return [f"{SUBJECT.format(**wildcards)}/{name}_models.npz" for name in ("shrunk", *others)]


COHORTS = f"{STUDY}/calibration/cohorts/{{scenario}}_{{first}}.tsv"
COHORTS_PER_JOB = 10


def cohorts_of(wildcards):
    return int(wildcards.first), min(
        int(wildcards.first) + COHORTS_PER_JOB, settings["calibration"]["cohorts"]
    )


def every_cohort(wildcards):
    calibration = settings["calibration"]
    names = scenarios(
        calibration["signals"], calibration["changes"], own=source(settings) != "simulation"
    )
    firsts = range(0, calibration["cohorts"], COHORTS_PER_JOB)
    return expand(COHORTS, study=wildcards.study, scenario=names, first=firsts)


def baselines(wildcards):
    """The epochs of the reference group's subjects, or else of the first group's."""
    own = design(wildcards.study)
    group = own.group_contrasts[0].labels.reference_group if own.group_contrasts else own.subjects[0].group
    keys = (subject.key for subject in own.subjects if subject.group == group)
    return [f"results/{wildcards.study}/subjects/{key}/epochs.npz" for key in keys]


def example_atoms(wildcards):
    """Fig. 6 shows MMI, or the first measure of a study without it."""
    own = settings_of(wildcards)
    measure = "mmi" if "mmi" in own["measures"] else own["measures"][0]
    with plain_errors():
        shown = example_subjects(design(wildcards.study))
    return [f"results/{wildcards.study}/subjects/{s.key}/{measure}_raw.tsv" for s in shown]


def evidence(wildcards):
    tables = {stem.partition("_")[0]: f"{THEORY}/tables/{stem}.tsv" for stem in THEORY_FIGURES}
    tables["table4"] = f"{THEORY}/tables/table4_gates.tsv"
    if settings_of(wildcards)["paper_recordings"]:
        own = {"t_tests": "t_tests", "regressions": "regressions", "example": "example_subject"}
        own |= {"pooled": "table1_pooled"} if pooled_groups(wildcards.study) else {}
        tables |= {name: f"results/{wildcards.study}/tables/{own[name]}.tsv" for name in own}
    return tables


def replication_evidence(wildcards):
    names = ["t_tests", "regressions", *["group_tests"] * bool(design(wildcards.study).group_contrasts)]
    return {name: f"results/{wildcards.study}/tables/{name}.tsv" for name in names}


def last_results(wildcards):
    """Their records say what computed them, and everything before them."""
    names = ["subject_means", *["findings"] * design(wildcards.study).has_pairs]
    names += ["group_findings"] * bool(design(wildcards.study).group_contrasts)
    return [f"results/{wildcards.study}/tables/{name}.tsv" for name in names]


def null_of(own):
    null = pick(own["subsets"], "regions", "split") | pick(own["var"], "order")
    return null | pick(own["null_model"], "samples", "wishart") | pick(own, "seed")


def null_folder(null):
    """Null tables lie outside any study, in folders named by their settings, to be shared."""
    return "_".join(f"{key}-{value}" for key, value in null.items())


CALIBRATION_NULL = null_of(settings) | {"regions": 10, "split": 5, "order": 1}
PAIR_NULL = CALIBRATION_NULL | {"regions": 2, "split": 1}
NULLS = {null_folder(n): n for n in (*map(null_of, STUDIES.values()), CALIBRATION_NULL, PAIR_NULL)}


def null_of_job(wildcards):
    return NULLS[wildcards.null] if "null" in wildcards.keys() else null_of(settings_of(wildcards))


def null_parts(measure, null, folder=None):
    folder = folder or f"results/null_tables/{null_folder(null)}"
    parts = VAR_MEASURES[measure].table_jobs
    return [f"{folder}/{measure}_{n + 1}of{parts}.npz" for n in range(parts)]


def null_table_of(wildcards, measure=None):
    """A null from a study's own fits is that study's alone."""
    own = settings_of(wildcards)
    folder = own["null_model"]["coefficients"] == "baseline" and f"results/{wildcards.study}/null"
    return null_parts(measure or wildcards.measure, null_of(own), folder)


def pair_null(wildcards):
    """CCS has none."""
    return null_parts("phiid", PAIR_NULL) * (settings_of(wildcards)["pairs"]["measure"] == "mmi")


def baseline_models(wildcards):
    """Each subject's first condition, and without pairs only the reference group's."""
    if design(wildcards.study).has_pairs:
        return for_each_subject("models.npz")(wildcards)
    return [path.replace("epochs.npz", "models.npz") for path in baselines(wildcards)]


def comparisons_of(wildcards):
    own = {"contrasts": all_contrasts(wildcards), "baseline": baseline_if_paired(wildcards)}
    return own | pick(settings_of(wildcards), "permutations", "seed")


def conditions_of(wildcards):
    return tuple(design(wildcards.study).settings["conditions"])


def trend_of(wildcards):
    own = design(wildcards.study)
    require(own.trends, "A trend needs three or more conditions in each subject.")
    return {"conditions": own.trends, "doses": own.settings["doses"]}


def outcomes_of(wildcards):
    rows = design(wildcards.study).outcomes
    require(rows, "Associations need `outcomes`. Name some columns of the sheet.")
    return rows


def pooled_groups(study):
    """The groups that are no reference, if they have several comparisons for Table I."""
    own = design(study)
    members = [s for s in own.subjects if s.group != own.settings["reference_group"]]
    compared = {(s.group, name) for s in members for name in list(s.runs)[1:]}
    can_pool = len(compared) > 1 and 1 in tables_for(own.settings["measures"])
    return list(dict.fromkeys(s.group for s in members)) * can_pool


def pooling_of(wildcards):
    groups = pooled_groups(wildcards.study)
    require(groups, "Pooling needs several drugs, each against a baseline, under MMI and CCS.")
    return {"groups": groups, "names_recur": not is_simulated(wildcards)}


def regions_of(wildcards):
    own = settings_of(wildcards)
    return {"table": own["regions"] or own["sources"]["atlas"], "code_page": own["sheet_encoding"]}


def region_table(wildcards):
    """A table of the user's. A built-in one counts as code."""
    path = Path(regions_of(wildcards)["table"] or "").expanduser()
    return [local(str(path))] if path.is_file() else []


def all_contrasts(wildcards):
    return design(wildcards.study).contrasts


def within_contrasts(wildcards):
    return [contrast for contrast in all_contrasts(wildcards) if contrast.is_within_subjects]


def between_contrasts(wildcards):
    return [contrast for contrast in all_contrasts(wildcards) if not contrast.is_within_subjects]


def baseline_if_paired(wildcards):
    return setting("baseline")(wildcards) if design(wildcards.study).has_pairs else None
