from numit.controls.calibration import simulate_cohorts
from numit.files.tsv import write_tsv
from numit.launch.job import job
from numit.stages.null_table import load_null

with job(snakemake):
    params, null = snakemake.params, load_null(snakemake.input.null)
    scenario, cohorts = snakemake.wildcards.scenario, range(*params.cohorts)
    table = simulate_cohorts(scenario, cohorts, params.sizes, null, params.margin, params.seed)
    write_tsv(snakemake.output[0], table)
