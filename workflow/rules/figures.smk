# A rule for each figure, named by the first word of its file. Each is drawn from tables.

from numit.pid.gaussian import MEASURES

DIFFERENCES = {measure: f"{measure}_differences" for measure in MEASURES}
DIFFERENCES |= {m: f"fig0{n}_{m}_differences" for m, n in (("mmi", 4), ("dep", 7), ("ccs", 8))}
AGREEMENTS = {"fig05_mmi_ccs_regressions": [1], "fig09_dep_regressions": [2, 3]}
FIGURES = {}


def figure(stem, function, *same, target="study", options={}, **tables):
    """The function takes each table under its name, or under its key in `tables`."""
    tables |= {name: name for name in same}
    paths = {k: f"{TABLES}/{v}.tsv" if str(v).isidentifier() else v for k, v in tables.items()}
    FIGURES[stem] = target, f"numit.plots.{function}", paths, options


for stem, (function, drawing, *_) in THEORY_FIGURES.items():
    file, numbers = function.partition(":")[0], f"{THEORY}/tables/{stem}.tsv"
    figure(stem, f"{file}:{drawing}", target="theory", numbers=numbers)
for measure, stem in DIFFERENCES.items():
    tables = {"differences": "differences", "tests": "t_tests", "saturation": "saturation"}
    figure(stem, "differences:by_normalisation", options={"measure": measure}, **tables)
tables = {key: f"phiid_{name}" for key, name in tables.items()}
figure("phiid_differences", "differences:phiid", target="phiid", **tables)
for stem, numbers in AGREEMENTS.items():
    tables = {"regressions": "regressions", "points": "regression_points"}
    figure(stem, "regressions:agreement", options={"tables": numbers}, **tables)
figure("fig06_example_subject", "example:subsets", example="example_subject")
figure("quality_spectra", "quality:spectra_and_tmi", "quality", "spectra")
figure("group_differences", "groups:against_reference", table=compared_values, tests="group_tests")
figure("controls_effects", "controls:effects", "findings", "controls")
figure(
    "controlled_groups", "controls:effects", findings="group_findings", controls="group_controls"
)
tables = {"matched": "matched_differences", "matched_tests": "matched_t_tests"}
tables |= {"shares": "matched_shares", "tests": "t_tests"}
figure("matched_effects", "matching:plain_and_matched", "differences", **tables)
figure("tmi_dependence", "matching:against_tmi", "differences")
figure("trends_lines", "trends:lines", "trends", options=trend_of, means="subject_means")
figure("associations_scatter", "associations:scatter", "associations", points="association_points")
tables = {"first": "region_effects", "between": "group_region_effects"}
figure("regions_effects", "regions:effects", "regions", **tables)
tables = {key: f"o_information_{name}" for key, name in tables.items()}
figure("where_o_information", "regions:effects", "regions", target="o_information", **tables)
tables = {"agreement": "o_information_agreement", "points": "o_information_points"}
figure("agreement_o_information", "agreement:with_synergy", target="o_information", **tables)
OF_PAIRS = {"target": "pairs", "options": setting("pairs", "measure")}
figure("pairs_matrices", "pairs:matrices", "regions", tests="pair_tests", **OF_PAIRS)
tables = {"first": "network_tests", "between": "group_network_tests"}
figure("networks_differences", "networks:differences", **tables, **OF_PAIRS)
figure("workspace_roles", "regions:roles", "workspace", "regions", **OF_PAIRS)
tables = {"readings": f"{STUDY}/calibration/readings.tsv"}
figure("calibration_rates", "calibration:reading_rates", target="calibration", **tables)


def canvas_of(wildcards, name, target):
    """A figure's own style over the common one, and for a study's figure the names to show."""
    figures = settings_of(wildcards)["figures"]
    canvas = figures["style"] | figures.get(name, {})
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
            stale=staleness(f"plot_{short}"),
        output:
            f"{folder}/figures/{stem}.pdf",
            reported(f"{folder}/figures/{stem}.png", target),
        log:
            f"{folder}/logs/plot_{short}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            function=function,
            options=options,
            canvas=partial(canvas_of, name=short, target=target),
            simulated=partial(shows_simulation, target=target),
            code=code_of("plot", function),
        script:
            "../../scripts/plot.py"
