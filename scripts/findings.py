from numit.engine.job import job
from numit.files.tsv import read_table, read_tables, write_tsv
from numit.tables.correlation import correlation_within
from numit.tables.findings import controls_table, findings
from numit.tables.matched import matched_differences, matched_shares
from numit.tables.selection import order_by_condition
from numit.tables.t_tests import t_tests
from numit.tables.unique import saturation_of_sum, summed, told

with job(snakemake):
    params = snakemake.params
    subjects = order_by_condition(read_tables(snakemake.input.tables), params.conditions)
    controls = controls_table(subjects, **params.matching, seed=params.seed)
    write_tsv(snakemake.output.matched, matched_differences(subjects))
    write_tsv(snakemake.output.shares, matched_shares(controls))

    subjects, controls = (t[t["control"].isin(params.controls)] for t in (subjects, controls))
    tests, saturation = read_table(snakemake.input.tests), read_table(snakemake.input.saturation)
    write_tsv(snakemake.output.subjects, subjects)
    write_tsv(snakemake.output.controls, controls)
    correlation = correlation_within(read_table(snakemake.input.quality), params.baseline)
    table = findings(tests, controls, saturation, params.baseline, correlation)
    write_tsv(snakemake.output.findings, table)

    tests = t_tests(summed(read_table(snakemake.input.differences)))
    controls = controls_table(summed(subjects), **params.matching, seed=params.seed)
    unique = findings(tests, controls, saturation_of_sum(saturation), params.baseline, correlation)
    write_tsv(snakemake.output.effects, told(table, unique))
