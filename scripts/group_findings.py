from numit.cohort.contrasts import Contrast
from numit.engine.job import job
from numit.files.tsv import read_table, read_tables, write_tsv
from numit.summaries.correlation import correlation_between
from numit.summaries.findings import findings
from numit.summaries.group_controls import group_controls

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    design = [Contrast(**fields) for fields in params.contrasts], params.covariates
    controls = group_controls(read_tables(files.tables), *design, **params.matching)
    tests = read_table(files.tests).rename(columns={"difference": "mean_difference"})
    correlation = correlation_between(read_table(files.quality), params.baseline, *design)
    table = findings(tests, controls, read_table(files.saturation), params.baseline, correlation)
    write_tsv(snakemake.output.controls, controls)
    write_tsv(snakemake.output.findings, table)
