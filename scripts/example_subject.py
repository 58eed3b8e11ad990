from numit.launch.job import logged
from numit.stages.subset_tables import read_raw_atoms, write_subsets

with logged(snakemake.log[0]):
    (_, baseline), *others = read_raw_atoms(snakemake.input.tables)
    write_subsets(
        snakemake.output[0], [(labels, atoms.minus(baseline)) for labels, atoms in others]
    )
