# ΦID of all pairs of regions.

PAIR_TABLES = "pair_tests pair_components network_tests group_network_tests workspace".split()


rule pair_atoms:
    input:
        epochs=EPOCHS,
        subsets=SUBSETS,
        counts=sample_counts,
        null=pair_null,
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
        pairs=setting("pairs", "lag", "measure"),
        subsets=setting("subsets", "equal_samples"),
        var=setting("var", "order"),
        code=code_of("pair_atoms"),
    script:
        "../../scripts/pair_atoms.py"


rule pair_tests:
    input:
        pairs=for_each_subject("pairs.npz"),
        regions=f"{TABLES}/regions.tsv",
        stale=staleness("pair_tests"),
    output:
        **{stem: f"{TABLES}/{stem}.tsv" for stem in PAIR_TABLES},
    log:
        f"{LOGS}/pair_tests.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.testing_pairs, subjects_of),
    params:
        comparisons=comparisons_of,
        conditions=conditions_of,
        pairs=setting("pairs", "threshold"),
        code=code_of("pair_tests"),
    script:
        "../../scripts/pair_tests.py"
