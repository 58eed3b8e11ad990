from dataclasses import replace

from numit.launch.job import logged
from numit.stages.fit_var import load_fits, save_fits
from numit.var.match import shrink_higher

with logged(snakemake.log[0]):
    fits = load_fits(snakemake.input[0])
    (_, baseline), *others = fits.models.items()
    shrunk = {condition: shrink_higher(baseline, model) for condition, model in others}
    save_fits(snakemake.output[0], replace(fits, models=shrunk))
