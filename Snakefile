import gc

from snakemake.utils import min_version

min_version("9.27")
gc.set_threshold(200_000)  # Planning makes millions of objects and little garbage.


report: "workflow/report/workflow.rst"


# What the rules share.
include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/variant_inputs.smk"
include: "workflow/rules/targets.smk"
include: "workflow/rules/front_page.smk"
include: "workflow/rules/reporting.smk"
# The paper's chain for each subject, with its recordings and its nulls.
include: "workflow/rules/downloads.smk"
include: "workflow/rules/chain.smk"
include: "workflow/rules/nulls.smk"
# What else is computed for each subject or cohort.
include: "workflow/rules/groups.smk"
include: "workflow/rules/further.smk"
include: "workflow/rules/sensitivity.smk"
include: "workflow/rules/calibration.smk"
# From the catalogue, by one loop for each kind.
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/pages.smk"


# Taken now, because a module's next `use rule` puts other rules under these names.
for name in TRACKED:
    with suppress(WorkflowError):
        TRACKED[name] = getattr(rules, name)
RUN.add_rules({name: found for name, found in TRACKED.items() if found}, STUDIES)
logger.addFilter(RUN.notice_start)


onstart:
    RUN.log = log[0] if log else RUN.log


onsuccess:
    RUN.succeed(SETTINGS["keep_samples"])


rule theory:
    """Figs. 1 to 3 and 10 to 14, and Table IV. Needs no recordings."""
    input:
        collect_target(MAIN_STUDY, "theory"),


rule study:
    """Figs. 4 to 9, Tables I to III, the controls, and the page that tells the result."""
    input:
        collect_target(MAIN_STUDY, "study"),


rule paper:
    """Only the paper's part of that: Figs. 4 to 9 and Tables I to III."""
    input:
        collect_target(MAIN_STUDY, "paper"),


rule psilocybin:
    """The study's figures and tables for the psilocybin recordings that come with numit."""
    input:
        collect_target("psilocybin", "study"),


rule propofol:
    """The same for the propofol recordings, with their networks. `all` does not build it."""
    input:
        collect_target("propofol", "study"),


rule published:
    """What the paper gained in print: one more figure and, with several drugs, a pooled table."""
    input:
        collect_target(MAIN_STUDY, "published"),


rule verdicts:
    """Each claim of the paper, and whether it holds."""
    input:
        collect_target(MAIN_STUDY, "verdicts"),


rule all:
    default_target: True
    input:
        "results/index.html",
        collect_target(MAIN_STUDY, "theory"),
        collect_target(MAIN_STUDY, "published"),
        collect_target(MAIN_STUDY, "verdicts"),
        # Nobody needs the controls and the page of a cohort that is made up.
        [
            collect_target(study, "paper" if PLANS[study].is_simulated else "study")
            for study in DEFAULT_STUDIES
        ],


rule sensitivity:
    """The primary effect under the other settings that `vary` lists. `study` includes it."""
    input:
        collect_target(MAIN_STUDY, "sensitivity"),


rule phiid:
    """The study's ΦID atoms."""
    input:
        collect_target(MAIN_STUDY, "phiid"),


rule pairs:
    """ΦID of all pairs of regions, with its differences and the regions' gradient."""
    input:
        collect_target(MAIN_STUDY, "pairs"),


rule o_information:
    """The O-information of the study's subsets, and whether it agrees with NuMIT's synergy."""
    input:
        collect_target(MAIN_STUDY, "o_information"),


rule calibration:
    """Effects and rejection rates in simulated cohorts with known changes."""
    input:
        collect_target(MAIN_STUDY, "calibration"),


rule built:
    """Whatever has been built of the targets above. `numit run --report` uses it."""
    input:
        list_built_files,
