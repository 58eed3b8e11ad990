# From VAR models to the raw, normalised and TMI-matched atoms of each subset.


rule match_tmi:
    input:
        rules.fit_var.output.models,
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
        code=code("match_tmi"),
    script:
        "../../scripts/match_tmi.py"


# Starting a job costs more than these two stages, so each does the plain and the matched atoms.
rule decompose:
    input:
        models=rules.fit_var.output.models,
        shrunk=rules.match_tmi.output[0],
    output:
        plain=f"{SUBJECT}/{{measure}}_raw.tsv",
        matched=f"{SUBJECT}/{{measure}}_matched_raw.tsv",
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
        plain=rules.decompose.output.plain,
        matched=rules.decompose.output.matched,
        null=lambda wildcards: null_parts(wildcards.measure),
    output:
        plain=f"{SUBJECT}/{{measure}}_normalised.tsv",
        matched=f"{SUBJECT}/{{measure}}_matched_differences.tsv",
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
