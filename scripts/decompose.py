from numit.analysis.tables import region_names, write_subsets
from numit.launch.job import logged
from numit.study.model_files import load_fits
from numit.var.atoms import decompose_var, var_measure

with logged(snakemake.log[0]):
    fits, split = load_fits(snakemake.input[0]), snakemake.params.split
    regions = region_names(fits.channels, fits.regions, split)
    blocks = [
        (
            {"group": fits.group, "subject": fits.subject, "condition": condition} | regions,
            decompose_var(model, split, var_measure(snakemake.wildcards.measure, model.order)),
        )
        for condition, model in fits.models.items()
    ]
    write_subsets(snakemake.output[0], blocks)
