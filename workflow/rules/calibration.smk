# Many small simulated cohorts with a known change, to see what each comparison makes of it.

calibration = settings["calibration"]
COHORTS_PER_JOB = 50


rule calibration_cohorts:
    input:
        null_parts("mmi", CALIBRATION_NULL),
    output:
        f"{CALIBRATION}/cohorts/{{scenario}}_{{first}}.tsv",
    log:
        f"{LOGS}/calibration/{{scenario}}_{{first}}.log",
    wildcard_constraints:
        first=r"\d+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=20,
    params:
        cohorts=lambda w: (
            int(w.first),
            min(int(w.first) + COHORTS_PER_JOB, calibration["cohorts"]),
        ),
        sizes=pick(calibration, "subjects", "regions", "epochs", "samples", "subsets"),
        margin=settings["matching"]["margin"],
        seed=settings["seed"],
        code=code("calibration_cohorts"),
    script:
        "../../scripts/calibration_cohorts.py"


rule calibration_rates:
    input:
        expand(
            rules.calibration_cohorts.output,
            scenario=planted.SCENARIOS,
            first=range(0, calibration["cohorts"], COHORTS_PER_JOB),
        ),
    output:
        f"{CALIBRATION}/calibration.tsv",
    log:
        f"{LOGS}/calibration_rates.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=5,
    params:
        code=code("calibration_rates"),
    script:
        "../../scripts/calibration_rates.py"
