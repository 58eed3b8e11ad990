import pandas as pd

from numit.cohort.contrasts import Contrast
from numit.engine.job import job
from numit.files.tsv import read_table, read_tables, write_tsv
from numit.tables.correlation import correlation_between
from numit.tables.findings import findings
from numit.tables.group_controls import group_controls
from numit.tables.group_tests import group_tests
from numit.tables.selection import where
from numit.tables.unique import saturation_of_sum, summed, told

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    design = [Contrast(**fields) for fields in params.contrasts], params.covariates
    subjects, saturation = read_tables(files.tables), read_table(files.saturation)
    correlation = correlation_between(read_table(files.quality), params.baseline, *design)
    as_within = {"difference": "mean_difference"}

    tests = read_table(files.tests).rename(columns=as_within)
    controls = group_controls(subjects, *design, **params.matching)
    table = findings(tests, controls, saturation, params.baseline, correlation)
    write_tsv(snakemake.output.controls, controls)
    write_tsv(snakemake.output.findings, table)

    values = read_table(files.compared)
    values = pd.concat([summed(values), where(values, atom="tmi")])
    tests = group_tests(values, *design).rename(columns=as_within)
    controls = group_controls(summed(subjects), *design, **params.matching)
    unique = findings(tests, controls, saturation_of_sum(saturation), params.baseline, correlation)
    write_tsv(snakemake.output.effects, told(table, unique))
