# Many small cohorts with a known change, to see what each comparison and the rule make of it.

calibration = settings["calibration"]
CALIBRATED = list(dict.fromkeys(["mmi", *settings["measures"]]))
HOW = pick(calibration, "subsets", "designs") | pick(settings["matching"], "margin")
HOW |= pick(settings, "controls") | {"measures": CALIBRATED}


rule calibration_cohorts:
    input:
        null=[part for measure in CALIBRATED for part in null_parts(measure, CALIBRATION_NULL)],
        stale=staleness("calibration_cohorts"),
    output:
        COHORTS,
    log:
        f"{LOGS}/calibration/{{scenario}}/{{first}}.log",
    wildcard_constraints:
        scenario=r"(?!own_)\w+",
    group:
        "cohorts"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.calibrating),
    params:
        cohorts=cohorts_of,
        sizes=pick(calibration, "subjects", "regions", "epochs", "samples"),
        how=HOW,
        seed=settings["seed"],
        code=code_of("calibration_cohorts"),
    script:
        "../../scripts/calibration_cohorts.py"


rule calibration_splits:
    input:
        null=lambda w: [part for measure in CALIBRATED for part in null_table_of(w, measure)],
        epochs=baselines,
        stale=staleness("calibration_splits"),
    output:
        COHORTS,
    log:
        f"{LOGS}/calibration/{{scenario}}/{{first}}.log",
    wildcard_constraints:
        scenario=r"own_\w+",
    group:
        "cohorts"
    conda:
        ENVIRONMENT
    resources:
        **sized(needs.splitting, settings_of, subjects_of),
    params:
        cohorts=cohorts_of,
        epochs=settings["subsets"]["epochs"],
        how=HOW | pick(settings["subsets"], "regions", "split") | settings["var"],
        seed=settings["seed"],
        code=code_of("calibration_splits"),
    script:
        "../../scripts/calibration_splits.py"


rule calibration_rates:
    input:
        tables=every_cohort,
        stale=staleness("calibration_rates"),
    output:
        rates=f"{STUDY}/calibration/calibration.tsv",
        readings=f"{STUDY}/calibration/readings.tsv",
        survival=f"{STUDY}/calibration/survival.tsv",
    log:
        f"{LOGS}/calibration_rates.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("calibration_rates"),
    script:
        "../../scripts/calibration_rates.py"
