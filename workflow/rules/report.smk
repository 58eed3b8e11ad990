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
        settings=lambda wildcards: design(wildcards.study).settings,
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


PAGE_TABLES = "quality saturation t_tests findings group_tests regressions replication".split()


rule study_page:
    input:
        unpack(on_the_page),
        provenance=rules.provenance.output[0],
    output:
        page=f"{STUDY}/index.html",
        brief=f"{STUDY}/findings.txt",
    localrule: True
    resources:
        **SMALL,
    params:
        banner=lambda wildcards: banner(wildcards, "study"),
        captions=lambda _: captions("study"),
    script:
        "../../scripts/study_page.py"


rule index_page:
    input:
        briefs=[f"results/{study}/findings.txt" for study in reversed(STUDIES)],
        figures=[f"{THEORY}/figures/{stem}.png" for stem in THEORY_NUMBERS],
        gates=rules.table4.output.tsv,
        verdicts=f"results/{OWN}/tables/verdicts.tsv",
    output:
        "results/index.html",
    localrule: True
    resources:
        **SMALL,
    params:
        studies=lambda _: [own["study"] for own in reversed(STUDIES.values())],
        captions=lambda _: captions("theory"),
    script:
        "../../scripts/index_page.py"
