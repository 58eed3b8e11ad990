# From recordings to VAR models. These rules go first, so that bad input stops the run early.

SIMULATION = pick(settings["simulation"], "regions", "epochs", "weakening", "restructuring")
SIMULATION |= pick(settings, "seed") | {"code": code("simulate")}

if SIMULATED:

    rule simulate:
        output:
            temp(
                [
                    str(simulated_path(settings, "{group}", "{subject}", condition))
                    for condition in planted.CONDITIONS
                ]
            ),
        log:
            f"{LOGS}/simulate/{{group}}/{{subject}}.log",
        priority: 10
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory.simulating(SIMULATION["regions"], SIMULATION["epochs"]),
            runtime=minutes(2, SIMULATION["regions"] / 90, SIMULATION["epochs"] / 60),
        params:
            simulation=SIMULATION,
        script:
            "../../scripts/simulate.py"


if source(settings) == "download":

    # These two run where Snakemake does, since a cluster's nodes often have no network.
    checkpoint list_dataset:
        output:
            str(listing_path(settings)),
        log:
            f"{LOGS}/list_dataset.log",
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=200,
            runtime=10,
        params:
            dataset=pick(settings["download"], "url", "doi"),
        script:
            "../../scripts/list_dataset.py"

    rule download:
        input:
            ancient(rules.list_dataset.output[0]),
        output:
            f"{listing_path(settings).parent}/{{name}}",
        log:
            f"{listing_path(settings).parent}/{{name}}.log",
        wildcard_constraints:
            name=r"(?!listing\.tsv).+(?<!\.log)",
        priority: 10
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=200,
            runtime=120,
        script:
            "../../scripts/download.py"


rule load_epochs:
    input:
        unpack(recordings_of),
    output:
        epochs=f"{SUBJECT}/epochs.npz",
        checksums=f"{SUBJECT}/checksums.tsv",
    log:
        f"{LOGS}/load_epochs/{{group}}/{{subject}}.log",
    priority: 20
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: memory.loading(settings, subject_of(wildcards)),
        runtime=10,
    params:
        conditions=lambda wildcards: list(subject_of(wildcards).paths),
        preprocessing=settings["preprocessing"],
        # Simulated files are temporary, so a change to them would otherwise go unseen.
        simulation=SIMULATION if SIMULATED else None,
        code=code("load_epochs"),
    script:
        "../../scripts/load_epochs.py"


rule sample_subsets:
    input:
        rules.load_epochs.output.epochs,
    output:
        f"{SUBJECT}/subsets.npz",
    log:
        f"{LOGS}/sample_subsets/{{group}}/{{subject}}.log",
    priority: 20
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, input: memory.fitting(settings, subject_of(wildcards), input[0]),
        runtime=1,
    params:
        names=names_of,
        seed=settings["seed"],
        sizes=pick(settings["subsets"], "count", "regions", "epochs"),
        code=code("sample_subsets"),
    script:
        "../../scripts/sample_subsets.py"


rule fit_var:
    input:
        epochs=rules.load_epochs.output.epochs,
        subsets=rules.sample_subsets.output[0],
    output:
        models=f"{SUBJECT}/models.npz",
        quality=f"{SUBJECT}/quality.tsv",
    log:
        f"{LOGS}/fit_var/{{group}}/{{subject}}.log",
    priority: 20
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, input: memory.fitting(settings, subject_of(wildcards), input[0]),
        runtime=minutes(3, MORE_SUBSETS, MORE_STATES),
    params:
        names=names_of,
        var=settings["var"],
        code=code("fit_var"),
    script:
        "../../scripts/fit_var.py"
