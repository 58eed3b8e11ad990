from numit.engine.job import job
from numit.files.tsv import from_rows, write_tsv
from numit.stages.apply_control import load_changes
from numit.stages.compare_controlled import compare_controlled
from numit.stages.fit_var import load_fits
from numit.stages.null_table import load_null
from numit.stages.subset_tables import read_raw_atoms, write_subsets

with job(snakemake):
    raw, null = read_raw_atoms(snakemake.input.raw), load_null(snakemake.input.null)
    fits, changes = load_fits(snakemake.input.models), [*map(load_changes, snakemake.input.changes)]
    comparisons = list(
        compare_controlled(fits, raw, changes, null=null, **snakemake.params.subsets)
    )
    write_tsv(snakemake.output.means, from_rows(row for own in comparisons for row in own.means()))

    matched = [own for own in comparisons if own.control == "dynamics"]
    numbers = {"subset": fits.fitted}
    sides = ((labels | numbers, atoms) for own in matched for labels, atoms in own.raw_blocks())
    write_subsets(snakemake.output.raw, sides)
    forms = ((own.labels | numbers, form) for own in matched for form in own.controlled)
    write_subsets(snakemake.output.differences, forms)
