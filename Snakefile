from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/local.smk"
include: "workflow/rules/recordings.smk"
include: "workflow/rules/atoms.smk"
include: "workflow/rules/statistics.smk"
include: "workflow/rules/theory.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


rule theory:
    """Figs. 1 to 3 and 10 to 14, and Table IV. Needs no recordings."""
    input:
        outputs["theory"],
    localrule: True


rule study:
    """Figs. 4 to 9, Tables I to III, and the TMI-matched comparison."""
    input:
        outputs["study"],
    localrule: True


rule verdicts:
    """Each claim of the paper, and whether it holds."""
    input:
        outputs["verdicts"],
    localrule: True


rule all:
    default_target: True
    input:
        outputs["theory"],
        outputs["study"],
        outputs["verdicts"],
    localrule: True


rule phiid:
    """The study's ΦID atoms."""
    input:
        outputs["phiid"],
    localrule: True


rule calibration:
    """Effects and rejection rates in simulated cohorts with known changes."""
    input:
        outputs["calibration"],
    localrule: True
