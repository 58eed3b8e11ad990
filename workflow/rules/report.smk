# Verdicts on the paper, the record of a study, and the tables as pages of the report.

evidence = {stem[:5]: f"{THEORY}/tables/{stem}.tsv" for stem in THEORY_NUMBERS}
evidence["table4"] = rules.table4.output.tsv
if settings["paper_recordings"]:
    evidence["t_tests"] = f"{TABLES}/t_tests.tsv"
    evidence["regressions"] = rules.regressions.output.fits
    evidence["example"] = rules.example_subject.output[0]


rule judge_claims:
    input:
        **evidence,
    output:
        f"{TABLES}/verdicts.tsv",
    log:
        f"{LOGS}/verdicts.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=5,
    params:
        code=code("verdicts"),
    script:
        "../../scripts/verdicts.py"


rule provenance:
    input:
        for_each_subject("checksums.tsv"),
    output:
        f"{STUDY}/provenance.json",
    log:
        f"{LOGS}/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=200,
        runtime=5,
    params:
        settings=settings,
        software=software_versions(),
        simulated=SIMULATED,
        code=code("provenance"),
    script:
        "../../scripts/provenance.py"


outputs["study"] += [f"{TABLES}/subject_means.tsv", rules.regressions.output.fits]

STUDY_PAGES = ["t_tests", "matched_t_tests", "matched_shares", "quality", "saturation"]
PAGES = {f"{TABLES}/{stem}.tsv": "study" for stem in (*REGRESSION_TABLES.values(), *STUDY_PAGES)}
PAGES |= {
    rules.provenance.output[0]: "study",
    rules.table4.output.tsv: "theory",
    rules.judge_claims.output[0]: "verdicts",
    f"{TABLES}/phiid_t_tests.tsv": "phiid",
    rules.calibration_rates.output[0]: "calibration",
}

for table, target in PAGES.items():
    folder, stem = THEORY if target == "theory" else STUDY, Path(table).stem
    outputs[target] += [table, f"{folder}/pages/{stem}.html"]

    rule:
        name:
            f"page_{stem}"
        input:
            table,
        output:
            reported(f"{folder}/pages/{stem}.html", target),
        log:
            f"{folder}/logs/{stem}_page.log",
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=200,
            runtime=5,
        params:
            simulated=is_simulated(target),
            code=code("page"),
        script:
            "../../scripts/page.py"
