from numit.calibration.cohorts import Analysis, simulate_cohorts
from numit.engine.job import job
from numit.files.tsv import write_tsv
from numit.stages.null_table import load_null

with job(snakemake):
    params, null = snakemake.params, load_null(snakemake.input.null)
    scenario, cohorts, how = (
        snakemake.wildcards.scenario,
        range(*params.cohorts),
        Analysis(**params.how),
    )
    write_tsv(
        snakemake.output[0],
        simulate_cohorts(scenario, cohorts, params.sizes, how, null, params.seed),
    )
