# From VAR models to the raw, normalised and TMI-matched atoms of each subset.


rule decompose:
    input:
        rules.fit_var.output.models,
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
        null=lambda wildcards: nulls[wildcards.null],
        code=code("null_table"),
    script:
        "../../scripts/null_table.py"


rule normalise:
    input:
        atoms=rules.decompose.output[0],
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


rule match_tmi:
    input:
        models=rules.fit_var.output.models,
        atoms=rules.decompose.output[0],
        null=lambda wildcards: null_parts(wildcards.measure),
    output:
        f"{SUBJECT}/{{measure}}_matched.tsv",
    log:
        f"{LOGS}/match_tmi/{{group}}/{{subject}}_{{measure}}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: memory.decomposing(settings, subject_of(wildcards)),
        runtime=minutes(2, MORE_SUBSETS, MORE_STATES),
    params:
        split=settings["subsets"]["split"],
        code=code("match_tmi"),
    script:
        "../../scripts/match_tmi.py"
