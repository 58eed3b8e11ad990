from numit.analysis.tables import read_raw_atoms, write_subsets
from numit.launch.job import logged
from numit.nulls.stored import load_null

with logged(snakemake.log[0]):
    null = load_null(snakemake.input.null)
    blocks = [
        (labels, atoms)
        for labels, raw in read_raw_atoms(snakemake.input.atoms)
        for atoms in (raw.nmi(), null.normalise(raw))
    ]
    write_subsets(snakemake.output[0], blocks)
