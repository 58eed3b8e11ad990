# A rule for each figure, named by the first word of its file. Each is drawn from tables.

from numit.pid.gaussian import MEASURES

plain = {"differences": f"{TABLES}/differences.tsv", "tests": f"{TABLES}/t_tests.tsv"}
flagged = plain | {"saturation": f"{TABLES}/saturation.tsv"}
regressions = dict(zip(("regressions", "points"), rules.regressions.output))
matched = {
    "matched": f"{TABLES}/matched_differences.tsv",
    "matched_tests": f"{TABLES}/matched_t_tests.tsv",
    "shares": f"{TABLES}/matched_shares.tsv",
}

# For each figure: its target, the function that draws it, its tables and further arguments.
FIGURES = {
    stem: ("theory", function, {"numbers": f"{THEORY}/tables/{stem}.tsv"}, {})
    for stem, function in {
        "fig01_noise_sweep": "sweeps:normalisations",
        "fig02_null_distributions": "ensembles:distributions",
        "fig03_extreme_systems": "sweeps:quantiles",
        "fig10_asymmetric_system": "sweeps:normalisations",
        "fig11_other_measures": "sweeps:normalisations",
        "fig12_dimensions": "ensembles:dimensions",
        "fig13_larger_systems": "sweeps:normalisations",
        "fig14_discrete_systems": "sweeps:quantiles",
    }.items()
}
DIFFERENCES = {measure: f"{measure}_differences" for measure in MEASURES} | {
    "mmi": "fig04_mmi_differences",
    "dep": "fig07_dep_differences",
    "ccs": "fig08_ccs_differences",
}
FIGURES |= {
    stem: ("study", "differences:by_normalisation", flagged, {"measure": measure})
    for measure, stem in DIFFERENCES.items()
}
AGREEMENTS = {"fig05_mmi_ccs_regressions": [1], "fig09_dep_regressions": [2, 3]}
FIGURES |= {
    stem: ("study", "regressions:agreement", regressions, {"tables": tables})
    for stem, tables in AGREEMENTS.items()
}
FIGURES |= {
    "fig06_example_subject": (
        "study",
        "example:subsets",
        {"example": rules.example_subject.output[0]},
        {},
    ),
    "quality_spectra": (
        "study",
        "quality:spectra_and_tmi",
        {"quality": rules.quality.output.table, "spectra": rules.quality.output.spectra},
        {},
    ),
    "group_differences": (
        "study",
        "groups:against_reference",
        {"table": compared_values, "tests": rules.group_tests.output[0]},
        {},
    ),
    "controls_effects": (
        "study",
        "controls:effects",
        {"findings": rules.findings.output.findings, "controls": rules.findings.output.controls},
        {},
    ),
    "matched_effects": ("study", "matching:plain_and_matched", plain | matched, {}),
    "tmi_dependence": ("study", "matching:against_tmi", pick(plain, "differences"), {}),
    "phiid_differences": (
        "phiid",
        "differences:phiid",
        {name: f"{TABLES}/phiid_{Path(path).name}" for name, path in flagged.items()},
        {},
    ),
    "pairs_matrices": ("pairs", "pairs:matrices", {"tests": rules.pair_tests.output[0]}, {}),
    "calibration_rates": (
        "calibration",
        "calibration:reading_rates",
        {"readings": rules.calibration_rates.output.readings},
        {},
    ),
}


def canvas_of(figure, target, wildcards):
    """A figure's own style over the common one, and for a study's figure the names to show."""
    own = settings_of(wildcards)
    canvas = own["figures"]["style"] | own["figures"].get(figure, {})
    if target in OF_A_STUDY:
        study = design(wildcards.study)
        canvas |= pick(study.settings["figures"], "labels")
        canvas |= pick(study.settings, "baseline") if study.has_pairs else {}
    return canvas | {"banner": banner(wildcards, target)}


for stem, (target, function, tables, options) in FIGURES.items():
    folder, short = THEORY if target == "theory" else STUDY, stem.partition("_")[0]

    rule:
        name:
            f"plot_{short}"
        input:
            **tables,
        output:
            f"{folder}/figures/{stem}.pdf",
            reported(f"{folder}/figures/{stem}.png", target),
        localrule: True
        resources:
            **SMALL,
        params:
            function=f"numit.plots.{function}",
            options=options,
            canvas=lambda w, short=short, target=target: canvas_of(short, target, w),
            simulated=lambda w, target=target: shows_simulation(w, target),
        script:
            "../../scripts/plot.py"
