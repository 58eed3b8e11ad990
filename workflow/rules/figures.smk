# A rule for each figure, named by the first word of its file. Each is drawn from tables.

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
FIGURES |= {
    f"{number}_{measure}_differences": (
        "study",
        "differences:by_normalisation",
        flagged,
        {"measure": measure},
    )
    for number, measure in (("fig04", "mmi"), ("fig07", "dep"), ("fig08", "ccs"))
    if measure in MEASURES
}
FIGURES |= {
    stem: ("study", "regressions:agreement", regressions, {"tables": tables})
    for stem, tables in (("fig05_mmi_ccs_regressions", [1]), ("fig09_dep_regressions", [2, 3]))
    if set(tables) & set(REGRESSION_TABLES)
}
FIGURES |= {
    "fig06_example_subject": (
        "study",
        "example:subsets",
        {"example": rules.example_subject.output[0]},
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
    "calibration_rates": (
        "calibration",
        "calibration:rejection_rates",
        {"rates": rules.calibration_rates.output[0]},
        {},
    ),
}

for stem, (target, function, tables, options) in FIGURES.items():
    folder, short = THEORY if target == "theory" else STUDY, stem.partition("_")[0]
    outputs[target] += [f"{folder}/figures/{stem}.pdf", f"{folder}/figures/{stem}.png"]

    rule:
        name:
            f"plot_{short}"
        input:
            **tables,
        output:
            f"{folder}/figures/{stem}.pdf",
            reported(f"{folder}/figures/{stem}.png", target),
        log:
            f"{folder}/logs/{stem}.log",
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=500,
            runtime=5,
        params:
            function=f"numit.plots.{function}",
            options=options,
            canvas=canvas_of(short, target),
            simulated=is_simulated(target),
            code=code("plot", f"numit.plots.{function}"),
        script:
            "../../scripts/plot.py"
