from numit.launch.job import logged
from numit.study.download import write_listing

with logged(snakemake.log[0]):
    write_listing(snakemake.output[0], **snakemake.params.dataset)
