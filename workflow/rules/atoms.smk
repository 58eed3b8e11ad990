# From VAR models to the raw and normalised atoms of each subset.


rule decompose:
    input:
        models=rules.fit_var.output.models,
    output:
        f"{SUBJECT}/{{measure}}_raw.tsv",
    resources:
        **sized(needs.decomposing, settings_of, subject_of),
    params:
        subsets=setting("subsets", "split"),
    script:
        "../../scripts/decompose.py"


rule null_table:
    output:
        r"results/null_tables/{null}/{measure}_{part,\d+}of{parts,\d+}.npz",
    priority: 5
    resources:
        **sized(needs.tabulating, lambda wildcards: NULLS[wildcards.null]),
    params:
        null=lambda wildcards: NULLS[wildcards.null],
    script:
        "../../scripts/null_table.py"


rule null_pool:
    input:
        models=baseline_models,
    output:
        f"{STUDY}/null/pool.npz",
    localrule: True
    resources:
        **sized(needs.summarising, settings_of),
    script:
        "../../scripts/null_pool.py"


use rule null_table as fitted_null_table with:
    input:
        pool=rules.null_pool.output[0],
    output:
        rf"{STUDY}/null/{{measure}}_{{part,\d+}}of{{parts,\d+}}.npz",
    resources:
        **sized(needs.tabulating, lambda wildcards: null_of(settings_of(wildcards))),
    params:
        null=lambda wildcards: null_of(settings_of(wildcards)),


rule normalise:
    input:
        raw=rules.decompose.output[0],
        null=null_table_of,
    output:
        f"{SUBJECT}/{{measure}}_normalised.tsv",
    priority: 1
    resources:
        **sized(needs.ranking, settings_of, subject_of),
    script:
        "../../scripts/normalise.py"
