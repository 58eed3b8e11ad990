# From VAR models to the raw, normalised and TMI-matched atoms of each subset.


rule match_tmi:
    input:
        models=rules.fit_var.output.models,
    output:
        f"{SUBJECT}/shrunk_models.npz",
    log:
        f"{LOGS}/match_tmi/{{group}}/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: memory.decomposing(settings, subject_of(wildcards)),
        runtime=minutes(1, MORE_SUBSETS, MORE_STATES),
    params:
        control="dynamics",
        code=code("apply_control"),
    script:
        "../../scripts/apply_control.py"


rule decompose:
    input:
        models=rules.fit_var.output.models,
    output:
        f"{SUBJECT}/{{measure}}_raw.tsv",
    log:
        f"{LOGS}/decompose/{{group}}/{{subject}}_{{measure}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: memory.decomposing(settings, subject_of(wildcards)),
        runtime=minutes(2, MORE_SUBSETS, MORE_STATES),
    params:
        split=settings["subsets"]["split"],
        code=code("decompose"),
    script:
        "../../scripts/decompose.py"


rule null_table:
    output:
        r"results/null_tables/{null}/{measure}_{part,\d+}of{parts,\d+}.npz",
    log:
        "results/null_tables/{null}/logs/{measure}_{part}of{parts}.log",
    priority: 5
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory.tabulating(settings),
        runtime=minutes(5, MORE_NULLS, MORE_STATES),
    params:
        null=lambda wildcards: NULLS[wildcards.null],
        code=code("null_table"),
    script:
        "../../scripts/null_table.py"


rule normalise:
    input:
        raw=rules.decompose.output[0],
        null=lambda wildcards: null_parts(wildcards.measure),
    output:
        f"{SUBJECT}/{{measure}}_normalised.tsv",
    log:
        f"{LOGS}/normalise/{{group}}/{{subject}}_{{measure}}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: memory.decomposing(settings, subject_of(wildcards)),
        runtime=minutes(1, MORE_SUBSETS, MORE_NULLS),
    params:
        code=code("normalise"),
    script:
        "../../scripts/normalise.py"


rule compare_controlled:
    input:
        raw=rules.decompose.output[0],
        changes=rules.match_tmi.output[0],
        null=lambda wildcards: null_parts(wildcards.measure),
    output:
        raw=f"{SUBJECT}/{{measure}}_matched_raw.tsv",
        differences=f"{SUBJECT}/{{measure}}_matched_differences.tsv",
    log:
        f"{LOGS}/compare_controlled/{{group}}/{{subject}}_{{measure}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: memory.decomposing(settings, subject_of(wildcards)),
        runtime=minutes(2, MORE_SUBSETS, MORE_STATES, MORE_NULLS),
    params:
        split=settings["subsets"]["split"],
        code=code("compare_controlled"),
    script:
        "../../scripts/compare_controlled.py"
