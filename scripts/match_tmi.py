from numit.analysis.matching import differences, matched_atoms
from numit.analysis.tables import read_raw_atoms, write_subsets
from numit.launch.job import logged
from numit.nulls.stored import load_null
from numit.study.model_files import load_fits

with logged(snakemake.log[0]):
    null, models = load_null(snakemake.input.null), load_fits(snakemake.input.models).models
    (_, baseline), *others = [
        (labels, (models[labels["condition"]], atoms))
        for labels, atoms in read_raw_atoms(snakemake.input.atoms)
    ]
    blocks = []
    for labels, fit in others:
        before, after = matched_atoms(baseline, fit, snakemake.params.split)
        blocks += [(labels, change) for change in differences(before, after, null)]
    write_subsets(snakemake.output[0], blocks)
