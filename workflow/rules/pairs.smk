# ΦID of all pairs of regions.


rule pair_atoms:
    input:
        epochs=EPOCHS,
        subsets=SUBSETS,
        null=null_parts("phiid", PAIR_NULL),
        stale=staleness("pair_atoms"),
    output:
        f"{SUBJECT}/pairs.npz",
    log:
        f"{LOGS}/pair_atoms/{{group}}/{{subject}}.log",
    group:
        after_pooling
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.pairing, settings_of, subject_of),
    params:
        names=names_of,
        pairs=setting("pairs", "lag"),
        code=code_of("pair_atoms"),
    script:
        "../../scripts/pair_atoms.py"


rule pair_tests:
    input:
        pairs=for_each_subject("pairs.npz"),
        stale=staleness("pair_tests"),
    output:
        f"{TABLES}/pair_tests.tsv",
    log:
        f"{LOGS}/pair_tests.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.testing_pairs, subjects_of),
    params:
        contrasts=contrasts_of,
        covariates=covariates_of,
        code=code_of("pair_tests"),
    script:
        "../../scripts/pair_tests.py"
