from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/captions.smk"
include: "workflow/rules/recordings.smk"
include: "workflow/rules/atoms.smk"
include: "workflow/rules/statistics.smk"
include: "workflow/rules/controls.smk"
include: "workflow/rules/groups.smk"
include: "workflow/rules/drugs.smk"
include: "workflow/rules/regions.smk"
include: "workflow/rules/pairs.smk"
include: "workflow/rules/o_information.smk"
include: "workflow/rules/theory.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


# Taken now, because a module's next `use rule` puts other rules under these names.
for name in TRACKED:
    with suppress(WorkflowError):
        TRACKED[name] = getattr(rules, name)
logger.addFilter(RUN.notice_nothing_to_do)


onstart:
    RUN.start(settings["study"], log)


onsuccess:
    RUN.succeed(settings["keep_samples"])


rule theory:
    """Figs. 1 to 3 and 10 to 14, and Table IV. Needs no recordings."""
    input:
        theory_files,


rule study:
    """Figs. 4 to 9, Tables I to III, the controls, and the page that tells the result."""
    input:
        f"results/{OWN}/index.html",
        of(OWN, study_files),


rule psilocybin:
    """The study's figures and tables for the psilocybin recordings that come with numit."""
    input:
        shipped_files("psilocybin"),


rule propofol:
    """The same for the propofol recordings, with their networks. `all` does not build it."""
    input:
        shipped_files("propofol"),


rule published:
    """What the paper gained in print: one more figure and, with several drugs, a pooled table."""
    input:
        published_files,
        of(OWN, pooled_files),


rule verdicts:
    """Each claim of the paper, and whether it holds."""
    input:
        of(OWN, verdict_files),


rule all:
    default_target: True
    input:
        "results/index.html",
        theory_files,
        published_files,
        of(OWN, study_files),
        of(OWN, verdict_files),
        [shipped_files(study) for study in BY_DEFAULT if study != OWN],


rule phiid:
    """The study's ΦID atoms."""
    input:
        of(OWN, phiid_files),


rule pairs:
    """ΦID of all pairs of regions, with its differences and the regions' gradient."""
    input:
        of(OWN, pair_files),


rule o_information:
    """The O-information of the study's subsets, and whether it agrees with NuMIT's synergy."""
    input:
        of(OWN, o_information_files),


rule calibration:
    """Effects and rejection rates in simulated cohorts with known changes."""
    input:
        of(OWN, calibration_files),


rule built:
    """Whatever has been built of the targets above. `numit run --report` uses it."""
    input:
        built_files,
