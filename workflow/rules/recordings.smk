# From recordings to VAR models. These rules go first, so that bad input stops the run early.

from numit.catalogue.parameters import describe_region_table, list_names
from numit.cohort import simulated_groups

if source(SETTINGS) == "simulation":

    rule simulate:
        input:
            stale=staleness("simulate"),
        output:
            temp(
                [
                    f"{STUDY}/simulated/{{group}}/{{subject}}_{name}.mat"
                    for name in simulated_groups.CONDITIONS
                ]
            ),
        log:
            f"{LOGS}/simulate/{{group}}/{{subject}}.log",
        priority: 10
        group:
            group_before_counting
        conda:
            ENVIRONMENT
        resources:
            **sized(needs.simulating, get_settings),
        params:
            simulation=simulated_groups.describe_simulation(SETTINGS),
            code=code_of("simulate"),
        script:
            "../../scripts/simulate.py"


if source(SETTINGS) == "download":

    # These two run where Snakemake does, since a cluster's nodes often have no network.
    checkpoint list_dataset:
        input:
            stale=staleness("list_dataset"),
        output:
            local(LISTING),
        log:
            f"results/{MAIN_STUDY}/logs/list_dataset.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            download=pick(SETTINGS["download"], "url", "doi"),
            code=code_of("list_dataset"),
        script:
            "../../scripts/list_dataset.py"

    if hasattr(checkpoints, "list_dataset"):  # A module's later `use rule` does not define it.
        RUN.listings[LISTING] = checkpoints.list_dataset

    rule download:
        input:
            listing=ancient(local(LISTING)),
            stale=staleness("download"),
        output:
            local(f"{Path(LISTING).parent}/{{name}}"),
        log:
            local(f"{Path(LISTING).parent}/{{name}}.log"),
        wildcard_constraints:
            name=r"(?!listing\.tsv).+(?<!\.log)",
        priority: 10
        localrule: True
        conda:
            ENVIRONMENT
        params:
            file=lambda wildcards: pick(read_download_listing()[wildcards.name], "checksum"),
            code=code_of("download"),
        script:
            "../../scripts/download.py"


if SETTINGS["sources"]["atlas"] is None:

    rule load_epochs:
        input:
            recordings=list_recordings,
            companions=list_companions,
            stale=staleness("load_epochs"),
        output:
            epochs=EPOCHS,
            checksums=f"{SUBJECT}/checksums.tsv",
        log:
            f"{LOGS}/load_epochs/{{group}}/{{subject}}.log",
        priority: 20
        group:
            group_before_counting
        conda:
            ENVIRONMENT
        resources:
            **sized(needs.loading, get_settings, get_subject),
        params:
            runs=describe_runs,
            others=describe_other_runs,
            simulated_by=describe_simulated_subject,
            preprocessing=setting("preprocessing"),
            code=code_of("load_epochs"),
        script:
            "../../scripts/load_epochs.py"

else:

    rule to_regions:
        input:
            recordings=list_recordings,
            companions=list_companions,
            heads=list_heads,
            stale=staleness("to_regions"),
        output:
            epochs=EPOCHS,
            checksums=f"{SUBJECT}/checksums.tsv",
        log:
            f"{LOGS}/to_regions/{{group}}/{{subject}}.log",
        priority: 20
        group:
            group_before_counting
        conda:
            ENVIRONMENT
        resources:
            **sized(needs.beamforming, get_settings, get_subject),
        params:
            runs=describe_runs,
            sources=setting("sources"),
            preprocessing=setting("preprocessing"),
            code=code_of("to_regions"),
        script:
            "../../scripts/to_regions.py"


rule count_samples:
    input:
        epochs=for_each_subject("epochs.npz"),
        stale=staleness("count_samples"),
    output:
        f"{TABLES}/sample_counts.tsv",
    log:
        f"{LOGS}/count_samples.log",
    priority: 20
    localrule: True
    conda:
        ENVIRONMENT
    params:
        names=from_plan(list_names),
        subsets=setting("subsets", "epochs"),
        var=setting("var", "order"),
        code=code_of("count_samples"),
    script:
        "../../scripts/count_samples.py"


rule sample_subsets:
    input:
        counts=list_sample_counts,
        epochs=EPOCHS,
        stale=staleness("sample_subsets"),
    output:
        SUBSETS,
    log:
        f"{LOGS}/sample_subsets/{{group}}/{{subject}}.log",
    priority: 20
    group:
        "subjects"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.summarising, get_settings),
    params:
        names=get_names,
        seed=setting("seed"),
        subsets=setting("subsets", "count", "regions", "epochs", "equal_samples"),
        var=setting("var", "order"),
        code=code_of("sample_subsets"),
    script:
        "../../scripts/sample_subsets.py"


rule fit_var:
    input:
        epochs=EPOCHS,
        subsets=SUBSETS,
        stale=staleness("fit_var"),
    output:
        models=MODELS,
        quality=f"{SUBJECT}/quality.tsv",
        spectra=f"{SUBJECT}/spectra.tsv",
    log:
        f"{LOGS}/fit_var/{{group}}/{{subject}}.log",
    priority: 20
    group:
        "subjects"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.fitting, get_settings, get_subject),
    params:
        names=get_names,
        var=setting("var"),
        code=code_of("fit_var"),
    script:
        "../../scripts/fit_var.py"


rule locate_regions:
    input:
        epochs=for_each_subject("epochs.npz"),
        table=list_region_table,
        stale=staleness("locate_regions"),
    output:
        f"{TABLES}/regions.tsv",
    log:
        f"{LOGS}/locate_regions.log",
    priority: 20
    localrule: True
    conda:
        ENVIRONMENT
    params:
        regions=from_plan(describe_region_table),
        code=code_of("locate_regions"),
    script:
        "../../scripts/locate_regions.py"
