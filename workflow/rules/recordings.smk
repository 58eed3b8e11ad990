# From recordings to VAR models. These rules go first, so that bad input stops the run early.

SIMULATION = pick(settings["simulation"], "regions", "epochs", "weakening", "restructuring")
SIMULATION |= pick(settings, "seed")

if source(settings) == "simulation":

    rule simulate:
        output:
            recordings=temp(
                [
                    f"{STUDY}/simulated/{{group}}/{{subject}}_{condition}.mat"
                    for condition in simulated_groups.CONDITIONS
                ]
            ),
        priority: 10
        resources:
            **sized(needs.simulating, settings_of),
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
            f"results/{OWN}/logs/list_dataset.log",
        localrule: True
        resources:
            **sized(needs.downloading),
        params:
            dataset=pick(settings["download"], "url", "doi"),
        script:
            "../../scripts/list_dataset.py"

    rule download:
        input:
            listing=ancient(rules.list_dataset.output[0]),
        output:
            f"{listing_path(settings).parent}/{{name}}",
        log:
            f"{listing_path(settings).parent}/{{name}}.log",
        wildcard_constraints:
            name=r"(?!listing\.tsv).+(?<!\.log)",
        priority: 10
        localrule: True
        resources:
            **sized(needs.downloading),
        params:
            file=listed_file,
        script:
            "../../scripts/download.py"


if settings["sources"]["atlas"] is None:

    rule load_epochs:
        input:
            unpack(recordings_of),
        output:
            epochs=EPOCHS,
            checksums=f"{SUBJECT}/checksums.tsv",
        priority: 20
        resources:
            **sized(needs.loading, settings_of, subject_of),
        params:
            runs=runs_of,
            others=other_runs,
            preprocessing=setting("preprocessing"),
        script:
            "../../scripts/load_epochs.py"

else:

    rule to_regions:
        input:
            unpack(recordings_of),
            heads=heads_of,
        output:
            epochs=EPOCHS,
            checksums=f"{SUBJECT}/checksums.tsv",
        priority: 20
        resources:
            **sized(needs.beamforming, settings_of, subject_of),
        params:
            runs=runs_of,
            sources=setting("sources"),
            preprocessing=setting("preprocessing"),
        script:
            "../../scripts/to_regions.py"


rule count_samples:
    input:
        epochs=for_each_subject("epochs.npz"),
    output:
        f"{TABLES}/sample_counts.tsv",
    priority: 20
    localrule: True
    resources:
        **SMALL,
    params:
        names=lambda w: [{"group": s.group, "subject": s.name} for s in design(w.study).subjects],
        epochs=lambda wildcards: settings_of(wildcards)["subsets"]["epochs"],
        order=lambda wildcards: settings_of(wildcards)["var"]["order"],
    script:
        "../../scripts/count_samples.py"


rule sample_subsets:
    input:
        counts=sample_counts,
        epochs=EPOCHS,
    output:
        f"{SUBJECT}/subsets.npz",
    priority: 20
    resources:
        **sized(needs.fitting, settings_of, subject_of),
    params:
        names=names_of,
        seed=setting("seed"),
        sizes=setting("subsets", "count", "regions", "epochs", "equal_samples"),
        var=setting("var", "order"),
    script:
        "../../scripts/sample_subsets.py"


rule fit_var:
    input:
        epochs=EPOCHS,
        subsets=rules.sample_subsets.output[0],
    output:
        models=f"{SUBJECT}/models.npz",
        quality=f"{SUBJECT}/quality.tsv",
        spectra=f"{SUBJECT}/spectra.tsv",
    priority: 20
    resources:
        **sized(needs.fitting, settings_of, subject_of),
    params:
        names=names_of,
        var=setting("var"),
    script:
        "../../scripts/fit_var.py"
