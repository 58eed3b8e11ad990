# The comparison of each pair again, once the two conditions have been made alike in some respect.


rule match_tmi:
    input:
        models=with_pairs(f"{SUBJECT}/models.npz"),
    output:
        f"{SUBJECT}/shrunk_models.npz",
    resources:
        **sized(needs.decomposing, settings_of, subject_of),
    params:
        control="dynamics",
    script:
        "../../scripts/apply_control.py"


rule compare_controlled:
    input:
        raw=rules.decompose.output[0],
        changes=rules.match_tmi.output[0],
        null=null_table_of,
    output:
        raw=f"{SUBJECT}/{{measure}}_matched_raw.tsv",
        differences=f"{SUBJECT}/{{measure}}_matched_differences.tsv",
    resources:
        **sized(needs.decomposing, settings_of, subject_of),
    params:
        subsets=setting("subsets", "split"),
    script:
        "../../scripts/compare_controlled.py"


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
