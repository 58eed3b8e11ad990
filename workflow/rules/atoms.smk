# From VAR models to the raw and normalised atoms of each subset.


rule decompose:
    input:
        models=MODELS,
        stale=watch_records("decompose"),
    output:
        f"{SUBJECT}/{{measure}}_raw.tsv",
    log:
        f"{LOGS}/decompose/{{group}}/{{subject}}/{{measure}}.log",
    priority: 1
    group:
        "subjects"
    conda:
        ENVIRONMENT
    resources:
        **size_job(needs.estimate_decomposing, get_settings, get_subject),
    params:
        subsets=read_setting("subsets", "split"),
        code=fingerprint_script("decompose"),
    script:
        "../../scripts/decompose.py"


rule null_table:
    input:
        stale=watch_records("null_table"),
    output:
        r"results/null_tables/{null}/{measure}_{part,\d+}of{parts,\d+}.npz",
    log:
        "results/null_tables/logs/null_table/{null}/{measure}/{part}/{parts}.log",
    priority: 5
    group:
        "nulls"
    conda:
        ENVIRONMENT
    resources:
        **size_job(needs.estimate_tabulating, get_null),
    params:
        null=get_null,
        code=fingerprint_script("null_table"),
    script:
        "../../scripts/null_table.py"


rule null_pool:
    input:
        models=collect_subject_files("models.npz", choose_subjects=Plan.list_pooled_subjects),
        stale=watch_records("null_pool"),
    output:
        f"{STUDY}/null/pool.npz",
    log:
        f"{LOGS}/null_pool.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **size_job(needs.estimate_summarising, get_settings),
    params:
        code=fingerprint_script("null_pool"),
    script:
        "../../scripts/null_pool.py"


use rule null_table as fitted_null_table with:
    input:
        pool=f"{STUDY}/null/pool.npz",
        stale=watch_records("fitted_null_table"),
    output:
        rf"{STUDY}/null/{{measure}}_{{part,\d+}}of{{parts,\d+}}.npz",
    log:
        f"{LOGS}/fitted_null_table/{{measure}}/{{part}}/{{parts}}.log",


rule normalise:
    input:
        raw=f"{SUBJECT}/{{measure}}_raw.tsv",
        null=list_null_table,
        stale=watch_records("normalise"),
    output:
        f"{SUBJECT}/{{measure}}_normalised.tsv",
    log:
        f"{LOGS}/normalise/{{group}}/{{subject}}/{{measure}}.log",
    priority: 1
    group:
        group_after_pooling
    conda:
        ENVIRONMENT
    resources:
        **size_job(needs.estimate_ranking, get_settings, get_subject),
    params:
        code=fingerprint_script("normalise"),
    script:
        "../../scripts/normalise.py"
