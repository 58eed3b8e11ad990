# The O-information of the study's own subsets, through the tests that its atoms get.

O_TABLES = f"{TABLES}/o_information"


rule subsets_o_information:
    input:
        epochs=EPOCHS,
        subsets=SUBSETS,
        stale=staleness("subsets_o_information"),
    output:
        f"{SUBJECT}/o_information.tsv",
    log:
        f"{LOGS}/subsets_o_information/{{group}}/{{subject}}.log",
    group:
        "subjects"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.controlling, settings_of, subject_of),
    params:
        names=names_of,
        o_information=setting("o_information"),
        code=code_of("o_information"),
    script:
        "../../scripts/o_information.py"


use rule average_subjects as average_o_information with:
    input:
        tables=for_each_subject("o_information.tsv"),
        stale=staleness("average_o_information"),
    output:
        f"{O_TABLES}_subject_means.tsv",
    log:
        f"{LOGS}/average_o_information.log",


use rule group_tests as group_o_information with:
    input:
        table=partial(compared_values, analysis="o_information_"),
        stale=staleness("group_o_information"),
    output:
        f"{O_TABLES}_group_tests.tsv",
    log:
        f"{LOGS}/group_o_information.log",


use rule region_effects as region_o_information with:
    input:
        tables=for_each_subject("o_information.tsv"),
        subsets=for_each_subject("subsets.npz"),
        regions=f"{TABLES}/regions.tsv",
        stale=staleness("region_o_information"),
    output:
        f"{O_TABLES}_region_effects.tsv",
        f"{O_TABLES}_group_region_effects.tsv",
    log:
        f"{LOGS}/region_o_information.log",


rule agreement:
    input:
        subsets=for_each_subject("o_information.tsv"),
        normalised=for_each_subject("{measure}_normalised.tsv"),
        o_values=partial(each_subjects_value, analysis="o_information_"),
        atoms=each_subjects_value,
        stale=staleness("agreement"),
    output:
        table=f"{O_TABLES}_agreement.tsv",
        points=f"{O_TABLES}_points.tsv",
    log:
        f"{LOGS}/agreement.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.summarising, settings_of),
    params:
        code=code_of("agreement"),
    script:
        "../../scripts/agreement.py"
