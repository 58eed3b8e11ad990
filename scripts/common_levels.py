from numit.cohort.contrasts import Contrast
from numit.engine.job import job
from numit.stages.compare_levelled import common_levels, load_traits, save_traits

with job(snakemake):
    params, subjects = snakemake.params, [*map(load_traits, snakemake.input.traits)]
    contrasts = [Contrast(**fields) for fields in params.contrasts]
    save_traits(snakemake.output[0], common_levels(subjects, params.groups, contrasts))
