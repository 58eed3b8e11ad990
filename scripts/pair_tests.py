from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.stages.pair_atoms import load_pairs
from numit.tables.compared import Comparisons, shared_regions
from numit.tables.pairs import pair_tables

with job(snakemake):
    paths, params = snakemake.input.pairs, snakemake.params
    names = [load_pairs(path, "regions")[1]["regions"].tolist() for path in paths]
    regions = shared_regions(read_table(snakemake.input.regions), names)
    study = Comparisons.of(**params.comparisons)
    tables = pair_tables(
        lambda *only: (load_pairs(path, *only) for path in paths), regions, study, **params.pairs
    )
    for name, table in tables.items():
        write_tsv(snakemake.output[name], table)
