# Verdicts on the paper, the record of a study, and the tables as pages of the report.

from numit.engine.records.software import software_versions


rule judge_claims:
    input:
        unpack(evidence),
        stale=staleness("judge_claims"),
    output:
        f"{TABLES}/verdicts.tsv",
    log:
        f"{LOGS}/judge_claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("verdicts"),
    script:
        "../../scripts/verdicts.py"


rule replication:
    input:
        unpack(replication_evidence),
        stale=staleness("replication"),
    output:
        f"{TABLES}/replication.tsv",
    log:
        f"{LOGS}/replication.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        replication=setting("replication"),
        caveat=setting("caveat"),
        code=code_of("replication"),
    script:
        "../../scripts/replication.py"


rule provenance:
    input:
        tables=for_each_subject("checksums.tsv"),
        results=last_results,
        stale=staleness("provenance"),
    output:
        f"{STUDY}/provenance.json",
    log:
        f"{LOGS}/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=lambda wildcards: design(wildcards.study).settings,
        software=software_versions(),
        simulated=is_simulated,
        notes=lambda wildcards: design(wildcards.study).notes,
        code=code_of("provenance"),
    script:
        "../../scripts/provenance.py"


STUDY_PAGES = ["t_tests", "matched_t_tests", "matched_shares", "quality", "saturation"]
STUDY_PAGES += ["group_tests", "replication", "controls", "findings"]
STUDY_PAGES += ["group_controls", "group_findings", "effects", "group_effects"]
STUDY_PAGES += ["trends", "associations", "table1_pooled"]
STUDY_PAGES += [row.stem for row in COMPARISONS]
PAGES = {f"{TABLES}/{stem}.tsv": "study" for stem in STUDY_PAGES} | {
    f"{STUDY}/provenance.json": "study",
    f"{THEORY}/tables/table4_gates.tsv": "theory",
    f"{TABLES}/verdicts.tsv": "verdicts",
    f"{TABLES}/phiid_t_tests.tsv": "phiid",
    f"{TABLES}/network_tests.tsv": "pairs",
    f"{STUDY}/calibration/calibration.tsv": "calibration",
    f"{STUDY}/calibration/readings.tsv": "calibration",
    f"{STUDY}/calibration/survival.tsv": "calibration",
}

for table, target in PAGES.items():
    folder, stem = THEORY if target == "theory" else STUDY, Path(table).stem

    rule:
        name:
            f"page_{stem}"
        input:
            table=table,
            stale=staleness(f"page_{stem}"),
        output:
            reported(f"{folder}/pages/{stem}.html", target),
        log:
            f"{folder}/logs/page_{stem}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            simulated=partial(shows_simulation, target=target),
            banner=partial(banner, target=target),
            code=code_of("page"),
        script:
            "../../scripts/page.py"


rule study_page:
    input:
        figures=partial(on_the_page, ending=".png"),
        tables=partial(on_the_page, ending=".tsv"),
        provenance=f"{STUDY}/provenance.json",
        stale=staleness("study_page"),
    output:
        page=f"{STUDY}/index.html",
        brief=f"{STUDY}/findings.txt",
    log:
        f"{LOGS}/study_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        banner=partial(banner, target="study"),
        captions=captions("study") | captions("pairs"),
        code=code_of("study_page"),
    script:
        "../../scripts/study_page.py"


rule index_page:
    input:
        briefs=[f"results/{study}/findings.txt" for study in reversed(BY_DEFAULT)],
        figures=[f"{THEORY}/figures/{stem}.png" for stem in THEORY_FIGURES],
        gates=f"{THEORY}/tables/table4_gates.tsv",
        verdicts=f"results/{OWN}/tables/verdicts.tsv",
        stale=staleness("index_page"),
    output:
        "results/index.html",
    log:
        "results/logs/index_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        studies=lambda _: [STUDIES[name]["study"] for name in reversed(BY_DEFAULT)],
        captions=captions("theory"),
        code=code_of("index_page"),
    script:
        "../../scripts/index_page.py"
