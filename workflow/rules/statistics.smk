# From per-subset values to the study's tables. On a cluster these short jobs run locally.

from numit.summaries.comparisons import COMPARISONS


rule quality:
    input:
        tables=for_each_subject("quality.tsv"),
        spectra=for_each_subject("spectra.tsv"),
    output:
        table=f"{TABLES}/quality.tsv",
        spectra=f"{TABLES}/spectra.tsv",
    priority: 20
    localrule: True
    resources:
        **SMALL,
    script:
        "../../scripts/quality.py"


rule average_subjects:
    input:
        tables=for_each_subject("{measure}_raw.tsv", "{measure}_normalised.tsv"),
    output:
        f"{TABLES}/subject_means.tsv",
    localrule: True
    resources:
        **sized(needs.summarising, settings_of),
    script:
        "../../scripts/average_subjects.py"


use rule average_subjects as average_phiid with:
    input:
        tables=for_each_subject("phiid_raw.tsv", "phiid_normalised.tsv"),
    output:
        f"{TABLES}/phiid_subject_means.tsv",


rule saturation:
    input:
        tables=for_each_subject("{measure}_normalised.tsv"),
    output:
        f"{TABLES}/saturation.tsv",
    localrule: True
    resources:
        **sized(needs.summarising, settings_of),
    script:
        "../../scripts/saturation.py"


use rule saturation as saturation_phiid with:
    input:
        tables=for_each_subject("phiid_normalised.tsv"),
    output:
        f"{TABLES}/phiid_saturation.tsv",


rule differences:
    input:
        means=with_pairs(f"{TABLES}/{{analysis}}subject_means.tsv"),
    output:
        f"{TABLES}/{{analysis,(phiid_)?}}differences.tsv",
    localrule: True
    resources:
        **SMALL,
    params:
        baseline=setting("baseline"),
    script:
        "../../scripts/differences.py"


rule t_tests:
    input:
        differences=f"{TABLES}/{{analysis}}differences.tsv",
    output:
        f"{TABLES}/{{analysis,(matched_|phiid_)?}}t_tests.tsv",
    localrule: True
    resources:
        **SMALL,
    script:
        "../../scripts/t_tests.py"


rule group_tests:
    input:
        table=compared_values,
    output:
        f"{TABLES}/group_tests.tsv",
    localrule: True
    resources:
        **SMALL,
    params:
        contrasts=contrasts_of,
        covariates=covariates_of,
    script:
        "../../scripts/group_tests.py"


rule regressions:
    input:
        differences=f"{TABLES}/differences.tsv",
    output:
        fits=f"{TABLES}/regressions.tsv",
        points=f"{TABLES}/regression_points.tsv",
    localrule: True
    resources:
        **SMALL,
    script:
        "../../scripts/regressions.py"


rule example_subject:
    input:
        tables=with_pairs(example_atoms),
    output:
        f"{TABLES}/example_subject.tsv",
    localrule: True
    resources:
        **sized(needs.summarising, settings_of),
    script:
        "../../scripts/example_subject.py"


# Tables I to III.
for number, stem in {row.table: row.stem for row in COMPARISONS}.items():

    rule:
        name:
            f"table{number}"
        input:
            regressions=rules.regressions.output.fits,
        output:
            tsv=f"{TABLES}/{stem}.tsv",
            tex=f"{TABLES}/{stem}.tex",
        localrule: True
        resources:
            **SMALL,
        params:
            number=number,
            figures=setting("figures", "labels"),
            banner=lambda wildcards: banner(wildcards, "study"),
        script:
            "../../scripts/regression_table.py"
