# Each group against the reference group: plainly, and with every recording at one common level.


rule group_tests:
    input:
        table=compared_values,
        stale=staleness("group_tests"),
    output:
        f"{TABLES}/group_tests.tsv",
    log:
        f"{LOGS}/group_tests.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        contrasts=between_contrasts,
        code=code_of("group_tests"),
    script:
        "../../scripts/group_tests.py"


rule survey_subject:
    input:
        models=MODELS,
        epochs=EPOCHS,
        subsets=SUBSETS,
        stale=staleness("survey_subject"),
    output:
        f"{SUBJECT}/traits.npz",
    log:
        f"{LOGS}/survey_subject/{{group}}/{{subject}}.log",
    group:
        "subjects"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.controlling, settings_of, subject_of),
    params:
        controls=setting("controls"),
        matching=setting("matching", "subsets"),
        var=setting("var", "method"),
        code=code_of("survey_subject"),
    script:
        "../../scripts/survey_subject.py"


rule common_levels:
    input:
        traits=for_each_subject("traits.npz"),
        stale=staleness("common_levels"),
    output:
        f"{STUDY}/levels.npz",
    log:
        f"{LOGS}/common_levels.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.testing_pairs, subjects_of),
    params:
        groups=lambda wildcards: [subject.group for subject in subjects_of(wildcards)],
        references=lambda wildcards: design(wildcards.study).compared_groups,
        code=code_of("common_levels"),
    script:
        "../../scripts/common_levels.py"


rule compare_levelled:
    input:
        models=MODELS,
        epochs=EPOCHS,
        subsets=SUBSETS,
        raw=f"{SUBJECT}/{{measure}}_raw.tsv",
        levels=f"{STUDY}/levels.npz",
        null=null_table_of,
        stale=staleness("compare_levelled"),
    output:
        f"{SUBJECT}/{{measure}}_levelled.tsv",
    log:
        f"{LOGS}/compare_levelled/{{group}}/{{subject}}/{{measure}}.log",
    group:
        "quantiles"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.levelling, settings_of, subject_of),
    params:
        references=lambda wildcards: design(wildcards.study).compared_groups,
        subsets=setting("subsets", "split"),
        matching=setting("matching", "subsets"),
        var=setting("var", "method"),
        code=code_of("compare_levelled"),
    script:
        "../../scripts/compare_levelled.py"


rule group_findings:
    input:
        tests=f"{TABLES}/group_tests.tsv",
        compared=compared_values,
        tables=for_each_subject("{measure}_levelled.tsv"),
        saturation=f"{TABLES}/saturation.tsv",
        quality=f"{TABLES}/quality.tsv",
        stale=staleness("group_findings"),
    output:
        controls=f"{TABLES}/group_controls.tsv",
        findings=f"{TABLES}/group_findings.tsv",
        effects=f"{TABLES}/group_effects.tsv",
    log:
        f"{LOGS}/group_findings.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        matching=setting("matching", "margin"),
        baseline=baseline_if_paired,
        contrasts=between_contrasts,
        code=code_of("group_findings"),
    script:
        "../../scripts/group_findings.py"
