from numit.calibration.cohorts import Analysis, split_cohorts
from numit.engine.job import job
from numit.files.tsv import write_tsv
from numit.stages.load_epochs import load_epochs
from numit.stages.null_table import load_null

with job(snakemake):
    params, null = snakemake.params, load_null(snakemake.input.null)
    scenario, cohorts, how = (
        snakemake.wildcards.scenario,
        range(*params.cohorts),
        Analysis(**params.how),
    )
    baselines = (
        next(iter(load_epochs(path).values())).recording for path in snakemake.input.epochs
    )
    table = split_cohorts(scenario, cohorts, baselines, params.epochs, how, null, params.seed)
    write_tsv(snakemake.output[0], table)
