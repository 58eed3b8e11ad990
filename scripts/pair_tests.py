from numit.cohort.contrasts import Contrast
from numit.engine.job import job
from numit.files import archive
from numit.files.tsv import write_tsv
from numit.stages.pair_atoms import load_pairs
from numit.summaries.pair_tests import pair_tests, shared_regions

with job(snakemake):
    paths, contrasts = snakemake.input.pairs, [Contrast(**c) for c in snakemake.params.contrasts]
    names = [archive.load(path, "pairs", only="regions")[1]["regions"].tolist() for path in paths]
    table = pair_tests(
        map(load_pairs, paths), shared_regions(names), contrasts, snakemake.params.covariates
    )
    write_tsv(snakemake.output[0], table)
