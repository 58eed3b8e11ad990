# Many small cohorts with a known change, to see what each comparison and the rule make of it.

calibration = settings["calibration"]
COHORTS = rf"{STUDY}/calibration/cohorts/{{scenario}}_{{first,\d+}}.tsv"
COHORTS_PER_JOB = 50
HOW = (
    pick(calibration, "subsets") | pick(settings["matching"], "margin") | pick(settings, "controls")
)


rule calibration_cohorts:
    input:
        null=null_parts("mmi", CALIBRATION_NULL),
    output:
        COHORTS,
    wildcard_constraints:
        scenario=r"(?!own_)\w+",
    resources:
        **sized(needs.calibrating),
    params:
        cohorts=cohorts_of,
        sizes=pick(calibration, "subjects", "regions", "epochs", "samples"),
        how=HOW,
        seed=settings["seed"],
    script:
        "../../scripts/calibration_cohorts.py"


rule calibration_splits:
    input:
        null=null_table_of,
        epochs=baselines,
    output:
        COHORTS,
    wildcard_constraints:
        scenario=r"own_\w+",
    resources:
        **sized(needs.splitting, settings_of, lambda wildcards: design(wildcards.study).subjects),
    params:
        cohorts=cohorts_of,
        epochs=settings["subsets"]["epochs"],
        how=HOW | pick(settings["subsets"], "regions", "split") | settings["var"],
        seed=settings["seed"],
    script:
        "../../scripts/calibration_splits.py"


rule calibration_rates:
    input:
        tables=expand(
            f"{STUDY}/calibration/cohorts/{{scenario}}_{{first}}.tsv",
            scenario=planted.scenarios(
                calibration["signals"], own=source(settings) != "simulation"
            ),
            first=range(0, calibration["cohorts"], COHORTS_PER_JOB),
            allow_missing=True,
        ),
    output:
        rates=f"{STUDY}/calibration/calibration.tsv",
        readings=f"{STUDY}/calibration/readings.tsv",
    localrule: True
    resources:
        **SMALL,
    script:
        "../../scripts/calibration_rates.py"
