"""Write the raw atoms of one subject's subsets."""

from numit.engine.job import record_job
from numit.files.atomic import write_text
from numit.stages.decompose import decompose
from numit.stages.fits import load_fits
from numit.stages.subset_tables import format_subsets

with record_job(snakemake):
    fits = load_fits(snakemake.input.models)
    measure = snakemake.wildcards.measure
    atoms = decompose(fits, measure=measure, **snakemake.params.subsets)
    write_text(snakemake.output[0], format_subsets(atoms))
