from numit.launch.job import logged
from numit.stages.normalise import differences, three_forms
from numit.stages.null_table import load_null
from numit.stages.subset_tables import read_raw_atoms, write_subsets

with logged(snakemake.log[0]):
    null = load_null(snakemake.input.null)
    plain = [
        (labels, atoms)
        for labels, raw in read_raw_atoms(snakemake.input.plain)
        for atoms in three_forms(raw, null)[1:]
    ]
    write_subsets(snakemake.output.plain, plain)

    sides = read_raw_atoms(snakemake.input.matched)
    matched = [
        (labels, change)
        for (labels, before), (_, after) in zip(sides[::2], sides[1::2], strict=True)
        for change in differences(before, after, null)
    ]
    write_subsets(snakemake.output.matched, matched)
