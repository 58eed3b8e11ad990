# The comparison of each pair again, once the two conditions have been made alike in some respect.

from numit.controls.known import CONTROLS


rule apply_control:
    input:
        models=with_pairs(f"{SUBJECT}/models.npz"),
        epochs=EPOCHS,
        subsets=rules.sample_subsets.output[0],
    output:
        f"{SUBJECT}/{{control}}_models.npz",
    wildcard_constraints:
        control="|".join(CONTROLS),
    resources:
        **sized(needs.controlling, settings_of, subject_of),
    params:
        var=setting("var", "method"),
        matching=setting("matching", "subsets"),
    script:
        "../../scripts/apply_control.py"


# The `dynamics` control is always made, and on every subset, for the matched_* outputs.
rule match_tmi:
    input:
        models=with_pairs(f"{SUBJECT}/models.npz"),
    output:
        f"{SUBJECT}/shrunk_models.npz",
    resources:
        **sized(needs.decomposing, settings_of, subject_of),
    params:
        var=setting("var", "method"),
        control="dynamics",
    script:
        "../../scripts/apply_control.py"


rule compare_controlled:
    input:
        raw=rules.decompose.output[0],
        models=rules.fit_var.output.models,
        changes=controlled_models,
        null=null_table_of,
    output:
        means=f"{SUBJECT}/{{measure}}_controlled.tsv",
        raw=f"{SUBJECT}/{{measure}}_matched_raw.tsv",
        differences=f"{SUBJECT}/{{measure}}_matched_differences.tsv",
    resources:
        **sized(needs.ranking, settings_of, subject_of),
    params:
        subsets=setting("subsets", "split"),
        controls=setting("controls"),
    script:
        "../../scripts/compare_controlled.py"


rule findings:
    input:
        tables=for_each_subject("{measure}_controlled.tsv"),
        tests=f"{TABLES}/t_tests.tsv",
        saturation=f"{TABLES}/saturation.tsv",
    output:
        subjects=f"{TABLES}/controlled_subjects.tsv",
        controls=f"{TABLES}/controls.tsv",
        findings=f"{TABLES}/findings.tsv",
    localrule: True
    resources:
        **SMALL,
    params:
        matching=setting("matching", "margin", "bootstrap"),
        seed=setting("seed"),
        baseline=setting("baseline"),
    script:
        "../../scripts/findings.py"


rule average_matched:
    input:
        tables=for_each_subject("{measure}_matched_differences.tsv"),
    output:
        f"{TABLES}/matched_differences.tsv",
    localrule: True
    resources:
        **sized(needs.summarising, settings_of),
    script:
        "../../scripts/average_matched.py"


rule shares_left:
    input:
        plain=f"{TABLES}/differences.tsv",
        matched=f"{TABLES}/matched_differences.tsv",
    output:
        f"{TABLES}/matched_shares.tsv",
    localrule: True
    resources:
        **SMALL,
    params:
        matching=setting("matching", "margin", "bootstrap"),
        seed=setting("seed"),
    script:
        "../../scripts/shares_left.py"
