# The comparison of each pair again, once the two conditions have been made alike in some respect.

from numit.controls.known import CONTROLS


rule apply_control:
    input:
        models=with_pairs(MODELS),
        epochs=EPOCHS,
        subsets=SUBSETS,
        stale=staleness("apply_control"),
    output:
        f"{SUBJECT}/{{control}}_models.npz",
    log:
        f"{LOGS}/apply_control/{{group}}/{{subject}}/{{control}}.log",
    wildcard_constraints:
        control="|".join([*CONTROLS, "shrunk"]),
    group:
        "subjects"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.controlling, settings_of, subject_of),
    params:
        control=lambda wildcards: wildcards.control.replace("shrunk", "dynamics"),
        matching=lambda w: {} if w.control == "shrunk" else setting("matching", "subsets")(w),
        var=setting("var", "method"),
        code=code_of("apply_control"),
    script:
        "../../scripts/apply_control.py"


rule compare_controlled:
    input:
        raw=f"{SUBJECT}/{{measure}}_raw.tsv",
        models=MODELS,
        changes=controlled_models,
        null=null_table_of,
        stale=staleness("compare_controlled"),
    output:
        means=f"{SUBJECT}/{{measure}}_controlled.tsv",
        raw=f"{SUBJECT}/{{measure}}_matched_raw.tsv",
        differences=f"{SUBJECT}/{{measure}}_matched_differences.tsv",
    log:
        f"{LOGS}/compare_controlled/{{group}}/{{subject}}/{{measure}}.log",
    group:
        after_pooling
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.ranking, settings_of, subject_of),
    params:
        subsets=setting("subsets", "split"),
        code=code_of("compare_controlled"),
    script:
        "../../scripts/compare_controlled.py"


rule findings:
    input:
        tables=for_each_subject("{measure}_controlled.tsv"),
        tests=f"{TABLES}/t_tests.tsv",
        differences=f"{TABLES}/differences.tsv",
        saturation=f"{TABLES}/saturation.tsv",
        quality=f"{TABLES}/quality.tsv",
        stale=staleness("findings"),
    output:
        subjects=f"{TABLES}/controlled_subjects.tsv",
        controls=f"{TABLES}/controls.tsv",
        findings=f"{TABLES}/findings.tsv",
        effects=f"{TABLES}/effects.tsv",
        matched=f"{TABLES}/matched_differences.tsv",
        shares=f"{TABLES}/matched_shares.tsv",
    log:
        f"{LOGS}/findings.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        matching=setting("matching", "margin", "bootstrap"),
        seed=setting("seed"),
        baseline=setting("baseline"),
        controls=setting("controls"),
        conditions=conditions_of,
        contrasts=within_contrasts,
        code=code_of("findings"),
    script:
        "../../scripts/findings.py"
