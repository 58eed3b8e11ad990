# The comparison of each pair again, once the two conditions have been made alike in some respect.

from numit.controls.known import CONTROLS


# `dynamics` is always made, as "shrunk" and on every subset: the matched_* tables are a view of it.
def controlled_subsets(wildcards):
    return {} if wildcards.control == "shrunk" else setting("matching", "subsets")(wildcards)


rule apply_control:
    input:
        models=with_pairs(f"{SUBJECT}/models.npz"),
        epochs=EPOCHS,
        subsets=rules.sample_subsets.output[0],
    output:
        f"{SUBJECT}/{{control}}_models.npz",
    wildcard_constraints:
        control="|".join([*CONTROLS, "shrunk"]),
    resources:
        **sized(needs.controlling, settings_of, subject_of),
    params:
        var=setting("var", "method"),
        control=lambda wildcards: wildcards.control.replace("shrunk", "dynamics"),
        matching=controlled_subsets,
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
        matched=f"{TABLES}/matched_differences.tsv",
        shares=f"{TABLES}/matched_shares.tsv",
    localrule: True
    resources:
        **SMALL,
    params:
        matching=setting("matching", "margin", "bootstrap"),
        seed=setting("seed"),
        baseline=setting("baseline"),
        controls=setting("controls"),
    script:
        "../../scripts/findings.py"
