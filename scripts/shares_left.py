from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.summaries.shares import shares_left

with job(snakemake):
    plain, matched = read_table(snakemake.input.plain), read_table(snakemake.input.matched)
    table = shares_left(plain, matched, **snakemake.params.matching, seed=snakemake.params.seed)
    write_tsv(snakemake.output[0], table)
