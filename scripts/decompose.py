from numit.engine.job import job
from numit.stages.decompose import decompose
from numit.stages.fit_var import load_fits
from numit.stages.subset_tables import write_subsets

with job(snakemake):
    fits, measure = load_fits(snakemake.input.models), snakemake.wildcards.measure
    write_subsets(snakemake.output[0], decompose(fits, measure=measure, **snakemake.params.subsets))
