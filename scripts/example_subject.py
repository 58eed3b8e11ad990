from numit.engine.job import job
from numit.stages.subset_tables import read_raw_atoms, write_subsets

with job(snakemake):
    blocks = []
    for (_, baseline), *others in map(read_raw_atoms, snakemake.input.tables):
        blocks += [(labels, atoms.minus(baseline)) for labels, atoms in others]
    write_subsets(snakemake.output[0], blocks)
