# The atoms of random systems over a range of TMIs, among which a subject's are ranked.


rule null_table:
    input:
        stale=watch_records("null_table"),
    output:
        r"results/null_tables/{null}/{measures}_{part,\d+}of{parts,\d+}.npz",
    log:
        "results/null_tables/logs/null_table/{null}/{measures}/{part}/{parts}.log",
    priority: choose_priority(5, is_long=True)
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
        rf"{STUDY}/null/{{measures}}_{{part,\d+}}of{{parts,\d+}}.npz",
    log:
        f"{LOGS}/fitted_null_table/{{measures}}/{{part}}/{{parts}}.log",
