# What drug studies ask: trends over doses, effects against outcomes, and drugs pooled.


rule trends:
    input:
        means=f"{TABLES}/subject_means.tsv",
        stale=staleness("trends"),
    output:
        f"{TABLES}/trends.tsv",
    log:
        f"{LOGS}/trends.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        trend=trend_of,
        code=code_of("trends"),
    script:
        "../../scripts/trends.py"


rule associations:
    input:
        effects=each_subjects_value,
        stale=staleness("associations"),
    output:
        tests=f"{TABLES}/associations.tsv",
        points=f"{TABLES}/association_points.tsv",
    log:
        f"{LOGS}/associations.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        outcomes=outcomes_of,
        code=code_of("associations"),
    script:
        "../../scripts/associations.py"


rule pooled_table:
    input:
        points=f"{TABLES}/regression_points.tsv",
        stale=staleness("pooled_table"),
    output:
        tsv=f"{TABLES}/table1_pooled.tsv",
        tex=f"{TABLES}/table1_pooled.tex",
    log:
        f"{LOGS}/pooled_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        pooling=pooling_of,
        figures=setting("figures", "labels"),
        banner=partial(banner, target="study"),
        code=code_of("pooled_table"),
    script:
        "../../scripts/pooled_table.py"
