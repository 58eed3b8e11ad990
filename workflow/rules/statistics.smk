# From per-subset values to the study's tables. On a cluster these short jobs run locally.


rule quality:
    input:
        for_each_subject("quality.tsv"),
    output:
        f"{TABLES}/quality.tsv",
    log:
        f"{LOGS}/quality.log",
    priority: 20
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=5,
    params:
        code=code("quality"),
    script:
        "../../scripts/quality.py"


rule average_subjects:
    input:
        for_each_subject("{measure}_raw.tsv", "{measure}_normalised.tsv"),
    output:
        means=f"{TABLES}/subject_means.tsv",
        differences=f"{TABLES}/differences.tsv",
    log:
        f"{LOGS}/average_subjects.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory.summarising(settings),
        runtime=5,
    params:
        design=pick(settings, "baseline"),
        code=code("average_subjects"),
    script:
        "../../scripts/average_subjects.py"


use rule average_subjects as average_phiid with:
    input:
        for_each_subject("phiid_raw.tsv", "phiid_normalised.tsv"),
    output:
        means=f"{TABLES}/phiid_subject_means.tsv",
        differences=f"{TABLES}/phiid_differences.tsv",
    log:
        f"{LOGS}/average_phiid.log",


rule average_matched:
    input:
        for_each_subject("{measure}_matched_differences.tsv"),
    output:
        f"{TABLES}/matched_differences.tsv",
    log:
        f"{LOGS}/average_matched.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory.summarising(settings),
        runtime=5,
    params:
        code=code("average_matched"),
    script:
        "../../scripts/average_matched.py"


rule saturation:
    input:
        for_each_subject("{measure}_normalised.tsv"),
    output:
        f"{TABLES}/saturation.tsv",
    log:
        f"{LOGS}/saturation.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory.summarising(settings),
        runtime=5,
    params:
        code=code("saturation"),
    script:
        "../../scripts/saturation.py"


use rule saturation as saturation_phiid with:
    input:
        for_each_subject("phiid_normalised.tsv"),
    output:
        f"{TABLES}/phiid_saturation.tsv",
    log:
        f"{LOGS}/phiid_saturation.log",


rule t_tests:
    input:
        f"{TABLES}/{{analysis}}differences.tsv",
    output:
        f"{TABLES}/{{analysis}}t_tests.tsv",
    log:
        f"{LOGS}/{{analysis}}t_tests.log",
    wildcard_constraints:
        analysis="(matched_|phiid_)?",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=5,
    params:
        code=code("t_tests"),
    script:
        "../../scripts/t_tests.py"


rule regressions:
    input:
        f"{TABLES}/differences.tsv",
    output:
        fits=f"{TABLES}/regressions.tsv",
        points=f"{TABLES}/regression_points.tsv",
    log:
        f"{LOGS}/regressions.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=5,
    params:
        code=code("regressions"),
    script:
        "../../scripts/regressions.py"


rule shares_left:
    input:
        plain=f"{TABLES}/differences.tsv",
        matched=f"{TABLES}/matched_differences.tsv",
    output:
        f"{TABLES}/matched_shares.tsv",
    log:
        f"{LOGS}/shares_left.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=5,
    params:
        matching=settings["matching"],
        seed=settings["seed"],
        code=code("shares_left"),
    script:
        "../../scripts/shares_left.py"


rule example_subject:
    input:
        example_atoms,
    output:
        f"{TABLES}/example_subject.tsv",
    log:
        f"{LOGS}/example_subject.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory.summarising(settings),
        runtime=5,
    params:
        code=code("example_subject"),
    script:
        "../../scripts/example_subject.py"


# Tables I to III, as far as the study has both measures of each.
REGRESSION_TABLES = {
    row.table: f"table{row.table}_{row.response}_{row.predictor}"
    for row in COMPARISONS
    if {row.response, row.predictor} <= set(MEASURES)
}

for number, stem in REGRESSION_TABLES.items():
    outputs["study"] += [f"{TABLES}/{stem}.tsv", f"{TABLES}/{stem}.tex"]

    rule:
        name:
            f"table{number}"
        input:
            rules.regressions.output.fits,
        output:
            tsv=f"{TABLES}/{stem}.tsv",
            tex=f"{TABLES}/{stem}.tex",
        log:
            f"{LOGS}/{stem}.log",
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=400,
            runtime=5,
        params:
            number=number,
            labels=settings["figures"]["labels"],
            simulated=SIMULATED,
            code=code("regression_table"),
        script:
            "../../scripts/regression_table.py"
