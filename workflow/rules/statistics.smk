# From per-subset values to the study's tables. On a cluster these short jobs run locally.

from numit.paper.comparisons import COMPARISONS


rule quality:
    input:
        tables=for_each_subject("quality.tsv"),
        spectra=for_each_subject("spectra.tsv"),
        stale=staleness("quality"),
    output:
        table=f"{TABLES}/quality.tsv",
        spectra=f"{TABLES}/spectra.tsv",
    log:
        f"{LOGS}/quality.log",
    priority: 20
    localrule: True
    conda:
        ENVIRONMENT
    params:
        conditions=conditions_of,
        code=code_of("quality"),
    script:
        "../../scripts/quality.py"


rule average_subjects:
    input:
        tables=for_each_subject("{measure}_raw.tsv", "{measure}_normalised.tsv"),
        stale=staleness("average_subjects"),
    output:
        f"{TABLES}/subject_means.tsv",
    log:
        f"{LOGS}/average_subjects.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.summarising, settings_of),
    params:
        conditions=conditions_of,
        code=code_of("average_subjects"),
    script:
        "../../scripts/average_subjects.py"


use rule average_subjects as average_phiid with:
    input:
        tables=for_each_subject("phiid_raw.tsv", "phiid_normalised.tsv"),
        stale=staleness("average_phiid"),
    output:
        f"{TABLES}/phiid_subject_means.tsv",
    log:
        f"{LOGS}/average_phiid.log",


rule saturation:
    input:
        tables=for_each_subject("{measure}_normalised.tsv"),
        stale=staleness("saturation"),
    output:
        f"{TABLES}/saturation.tsv",
    log:
        f"{LOGS}/saturation.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.summarising, settings_of),
    params:
        conditions=conditions_of,
        code=code_of("saturation"),
    script:
        "../../scripts/saturation.py"


use rule saturation as saturation_phiid with:
    input:
        tables=for_each_subject("phiid_normalised.tsv"),
        stale=staleness("saturation_phiid"),
    output:
        f"{TABLES}/phiid_saturation.tsv",
    log:
        f"{LOGS}/saturation_phiid.log",


rule differences:
    input:
        means=with_pairs(f"{TABLES}/{{analysis}}subject_means.tsv"),
        stale=staleness("differences"),
    output:
        f"{TABLES}/{{analysis,(phiid_|o_information_)?}}differences.tsv",
    log:
        f"{LOGS}/{{analysis}}differences.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        baseline=setting("baseline"),
        code=code_of("differences"),
    script:
        "../../scripts/differences.py"


rule t_tests:
    input:
        differences=f"{TABLES}/{{analysis}}differences.tsv",
        stale=staleness("t_tests"),
    output:
        f"{TABLES}/{{analysis,(matched_|phiid_|o_information_)?}}t_tests.tsv",
    log:
        f"{LOGS}/{{analysis}}t_tests.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        contrasts=within_contrasts,
        code=code_of("t_tests"),
    script:
        "../../scripts/t_tests.py"


rule regressions:
    input:
        differences=f"{TABLES}/differences.tsv",
        stale=staleness("regressions"),
    output:
        fits=f"{TABLES}/regressions.tsv",
        points=f"{TABLES}/regression_points.tsv",
    log:
        f"{LOGS}/regressions.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("regressions"),
    script:
        "../../scripts/regressions.py"


rule example_subject:
    input:
        tables=with_pairs(example_atoms),
        stale=staleness("example_subject"),
    output:
        f"{TABLES}/example_subject.tsv",
    log:
        f"{LOGS}/example_subject.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.summarising, settings_of),
    params:
        baseline=setting("baseline"),
        code=code_of("example_subject"),
    script:
        "../../scripts/example_subject.py"


# Tables I to III.
for number, stem in {row.table: row.stem for row in COMPARISONS}.items():

    rule:
        name:
            f"table{number}"
        input:
            regressions=f"{TABLES}/regressions.tsv",
            stale=staleness(f"table{number}"),
        output:
            tsv=f"{TABLES}/{stem}.tsv",
            tex=f"{TABLES}/{stem}.tex",
        log:
            f"{LOGS}/table{number}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            number=number,
            figures=setting("figures", "labels"),
            banner=partial(banner, target="study"),
            code=code_of("regression_table"),
        script:
            "../../scripts/regression_table.py"
