from numit.engine.job import job
from numit.files.tsv import read_table, read_tables, write_tsv
from numit.summaries.findings import controls_table, findings

with job(snakemake):
    params, subjects = snakemake.params, read_tables(snakemake.input.tables)
    controls = controls_table(subjects, **params.matching, seed=params.seed)
    tests, saturation = read_table(snakemake.input.tests), read_table(snakemake.input.saturation)
    write_tsv(snakemake.output.subjects, subjects)
    write_tsv(snakemake.output.controls, controls)
    write_tsv(snakemake.output.findings, findings(tests, controls, saturation, params.baseline))
