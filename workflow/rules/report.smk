# Verdicts on the paper, the record of a study, and the tables as pages of the report.

from numit.summaries.provenance import software_versions


rule judge_claims:
    input:
        unpack(evidence),
    output:
        f"{TABLES}/verdicts.tsv",
    localrule: True
    resources:
        **SMALL,
    script:
        "../../scripts/verdicts.py"


rule replication:
    input:
        unpack(replication_evidence),
    output:
        f"{TABLES}/replication.tsv",
    localrule: True
    resources:
        **SMALL,
    params:
        groups=setting("replication"),
        caveat=setting("caveat"),
    script:
        "../../scripts/replication.py"


rule provenance:
    input:
        tables=for_each_subject("checksums.tsv"),
        # So that no version is named before it has computed the results.
        means=f"{TABLES}/subject_means.tsv",
    output:
        f"{STUDY}/provenance.json",
    localrule: True
    resources:
        **SMALL,
    params:
        settings=settings_of,
        software=software_versions(),
        simulated=is_simulated,
        notes=lambda wildcards: design(wildcards.study).notes,
    script:
        "../../scripts/provenance.py"


STUDY_PAGES = ["t_tests", "matched_t_tests", "matched_shares", "quality", "saturation"]
STUDY_PAGES += ["group_tests", "replication", "controls", "findings"]
STUDY_PAGES += [row.stem for row in COMPARISONS]
PAGES = {f"{TABLES}/{stem}.tsv": "study" for stem in STUDY_PAGES} | {
    f"{STUDY}/provenance.json": "study",
    f"{THEORY}/tables/table4_gates.tsv": "theory",
    f"{TABLES}/verdicts.tsv": "verdicts",
    f"{TABLES}/phiid_t_tests.tsv": "phiid",
    f"{STUDY}/calibration/calibration.tsv": "calibration",
    f"{STUDY}/calibration/readings.tsv": "calibration",
}

for table, target in PAGES.items():
    folder, stem = THEORY if target == "theory" else STUDY, Path(table).stem

    rule:
        name:
            f"page_{stem}"
        input:
            table=table,
        output:
            reported(f"{folder}/pages/{stem}.html", target),
        localrule: True
        resources:
            **SMALL,
        params:
            simulated=lambda w, target=target: shows_simulation(w, target),
            banner=lambda w, target=target: banner(w, target),
        script:
            "../../scripts/page.py"
