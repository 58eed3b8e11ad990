from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.stages.pair_atoms import load_tested_pairs
from numit.tables.pairs.tables import tabulate_pairs

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    matrices, regions = list(map(load_tested_pairs, files.pairs)), read_table(files.regions)
    settings = params.comparisons | {"conditions": params.conditions, "pairs": params.pairs}
    for name, table in tabulate_pairs(matrices, regions, **settings).items():
        write_tsv(snakemake.output[name], table)
