from numit.engine.job import job
from numit.files import archive
from numit.files.tsv import read_table, write_tsv
from numit.stages.pair_atoms import load_pairs
from numit.summaries.compared import Comparisons, shared_regions
from numit.summaries.pairs import pair_tables

with job(snakemake):
    paths, params = snakemake.input.pairs, snakemake.params
    names = [archive.load(path, "pairs", only="regions")[1]["regions"].tolist() for path in paths]
    regions = shared_regions(read_table(snakemake.input.regions), names)
    study = Comparisons.of(**params.comparisons)
    for name, table in pair_tables(map(load_pairs, paths), regions, study, **params.pairs).items():
        write_tsv(snakemake.output[name], table)
