# Where the regions lie, and what each adds to the atoms of the subsets.


rule locate_regions:
    input:
        epochs=for_each_subject("epochs.npz"),
        table=region_table,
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
        regions=regions_of,
        code=code_of("locate_regions"),
    script:
        "../../scripts/locate_regions.py"


rule region_effects:
    input:
        tables=for_each_subject("{measure}_raw.tsv", "{measure}_normalised.tsv"),
        subsets=for_each_subject("subsets.npz"),
        regions=f"{TABLES}/regions.tsv",
        stale=staleness("region_effects"),
    output:
        f"{TABLES}/region_effects.tsv",
        f"{TABLES}/group_region_effects.tsv",
    log:
        f"{LOGS}/region_effects.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.summarising, settings_of),
    params:
        comparisons=comparisons_of,
        code=code_of("region_effects"),
    script:
        "../../scripts/region_effects.py"
