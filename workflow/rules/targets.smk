# The files of each named target.


def figure_files(*stems):
    return [f"figures/{stem}.{kind}" for stem in stems for kind in ("pdf", "png")]


def table_files(*stems):
    """Each table, and its page in the report."""
    return [file for stem in stems for file in (f"tables/{stem}.tsv", f"pages/{stem}.html")]


def theory_files(_):
    files = figure_files(*(stem for stem in THEORY_FIGURES if stem != PUBLISHED))
    files += table_files("table4_gates")
    return [f"{THEORY}/{file}" for file in (*files, "tables/table4_gates.tex")]


def study_files(study):
    """A figure or table that needs pairs, or a measure, which the study lacks is left out."""
    measures = STUDIES[study]["measures"]
    tables = tables_for(measures)
    files = ["provenance.json", "pages/provenance.html", "tables/subject_means.tsv"]
    files += table_files("quality", "saturation") + figure_files("quality_spectra")
    files += figure_files("regions_effects")
    files += [
        f"tables/{stem}.tsv" for stem in ("regions", "region_effects", "group_region_effects")
    ]
    on_page = STUDIES[study]["pairs"]["on_page"]
    files += pair_files(study) if on_page or (on_page is None and STUDIES[study]["regions"]) else []
    if design(study).trends:
        files += table_files("trends") + figure_files("trends_lines")
    if design(study).outcomes:
        files += table_files("associations") + figure_files("associations_scatter")
    if design(study).group_contrasts:
        files += table_files("group_tests", "group_controls", "group_findings", "group_effects")
        files += figure_files("group_differences", "controlled_groups")
        files += ["tables/sample_counts.tsv"]
    if not design(study).has_pairs:
        return files
    files += table_files("t_tests", "matched_t_tests", "matched_shares", *tables.values())
    files += table_files("controls", "findings", "effects") + figure_files("controls_effects")
    files += table_files("replication") if STUDIES[study]["replication"] else []
    files += ["tables/differences.tsv", *pooled_files(study)]
    files += ["tables/regressions.tsv", *(f"tables/{stem}.tex" for stem in tables.values())]
    files += figure_files(*(DIFFERENCES[measure] for measure in measures))
    files += figure_files(*(stem for stem, own in AGREEMENTS.items() if set(own) & set(tables)))
    return files + figure_files("fig06_example_subject", "matched_effects", "tmi_dependence")


def pooled_files(study):
    files = [*table_files("table1_pooled"), "tables/table1_pooled.tex"]
    return files if pooled_groups(study) else []


def published_files(_):
    return [f"{THEORY}/{file}" for file in figure_files(PUBLISHED)]


def shipped_files(study):
    def files(_):
        require(study in STUDIES, f"Build this without recordings, or with config/{study}.yaml.")
        return [f"results/{study}/{file}" for file in ("index.html", *study_files(study))]

    return files


def phiid_files(study):
    order = STUDIES[study]["var"]["order"]
    require(
        order == 1, f"The target `phiid` needs a VAR(1), and `var.order` is {order}. Set it to 1."
    )
    if not design(study).has_pairs:
        return ["tables/phiid_subject_means.tsv", "tables/phiid_saturation.tsv"]
    return figure_files("phiid_differences") + table_files("phiid_t_tests")


def pair_files(study):
    files = [f"tables/{stem}.tsv" for stem in (*PAIR_TABLES, "quality")] + [
        "pages/network_tests.html"
    ]
    return files + figure_files("pairs_matrices", "networks_differences", "workspace_roles")


def o_information_files(study):
    stems = ["subject_means", "agreement", "region_effects"]
    stems += ["t_tests"] * design(study).has_pairs + ["group_tests"] * bool(design(study).group_contrasts)
    tables = [f"tables/o_information_{stem}.tsv" for stem in stems] + ["tables/quality.tsv"]
    return tables + figure_files("agreement_o_information", "where_o_information")


def verdict_files(study):
    return table_files("verdicts")


def calibration_files(study):
    names = ("calibration", "readings", "survival")
    tables = [file for name in names for file in (f"calibration/{name}.tsv", f"pages/{name}.html")]
    return tables + figure_files("calibration_rates")


def of(study, files):
    """An input function, since what a study has can depend on its recordings."""
    return lambda _: [f"results/{study}/{file}" for file in files(study)]


def built_files(_):
    """What there is of every target, for a report of what has been run so far."""
    files = theory_files(_) + published_files(_)
    for study in (study for study in STUDIES if Path(f"results/{study}/subjects").exists()):
        files += of(study, study_files)(_)
        files += of(study, phiid_files)(_) if STUDIES[study]["var"]["order"] == 1 else []
        files += [*of(study, pair_files)(_), *of(study, o_information_files)(_)]
    files += [*of(OWN, verdict_files)(_), *of(OWN, calibration_files)(_)]
    files = [file for file in files if Path(file).exists()]
    require(files, "There are no results here to report yet. Run the workflow first.")
    return files
