from numit.cohort.download import write_listing
from numit.launch.job import logged

with logged(snakemake.log[0]):
    write_listing(snakemake.output[0], **snakemake.params.dataset)
