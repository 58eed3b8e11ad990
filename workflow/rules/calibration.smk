# Many small simulated cohorts with a known change, to see what each comparison makes of it.

calibration = settings["calibration"]
COHORTS_PER_JOB = 50


rule calibration_cohorts:
    input:
        null=null_parts("mmi", CALIBRATION_NULL),
    output:
        rf"{STUDY}/calibration/cohorts/{{scenario}}_{{first,\d+}}.tsv",
    resources:
        **sized(needs.calibrating),
    params:
        cohorts=lambda w: (
            int(w.first),
            min(int(w.first) + COHORTS_PER_JOB, calibration["cohorts"]),
        ),
        sizes=pick(calibration, "subjects", "regions", "epochs", "samples", "subsets"),
        margin=settings["matching"]["margin"],
        seed=settings["seed"],
    script:
        "../../scripts/calibration_cohorts.py"


rule calibration_rates:
    input:
        tables=expand(
            f"{STUDY}/calibration/cohorts/{{scenario}}_{{first}}.tsv",
            scenario=planted.SCENARIOS,
            first=range(0, calibration["cohorts"], COHORTS_PER_JOB),
            allow_missing=True,
        ),
    output:
        f"{STUDY}/calibration/calibration.tsv",
    localrule: True
    resources:
        **SMALL,
    script:
        "../../scripts/calibration_rates.py"
