# ΦID of all pairs of regions.


rule pair_atoms:
    input:
        epochs=EPOCHS,
        subsets=rules.sample_subsets.output[0],
        null=null_parts("phiid", PAIR_NULL),
    output:
        f"{SUBJECT}/pairs.npz",
    resources:
        **sized(needs.pairing, settings_of, subject_of),
    params:
        names=names_of,
        pairs=pick(settings["pairs"], "lag"),
    script:
        "../../scripts/pair_atoms.py"


rule pair_tests:
    input:
        pairs=for_each_subject("pairs.npz"),
    output:
        f"{TABLES}/pair_tests.tsv",
    localrule: True
    resources:
        **sized(needs.testing_pairs, lambda wildcards: design(wildcards.study).subjects),
    params:
        contrasts=contrasts_of,
        covariates=covariates_of,
    script:
        "../../scripts/pair_tests.py"
