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


rule normalise:
    input:
        raw=rules.decompose.output[0],
        null=null_table_of,
    output:
        f"{SUBJECT}/{{measure}}_normalised.tsv",
    priority: 1
    resources:
        **sized(needs.decomposing, settings_of, subject_of),
    script:
        "../../scripts/normalise.py"
