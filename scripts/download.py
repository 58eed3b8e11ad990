from numit.cohort.download import fetch_listed
from numit.launch.job import logged

with logged(snakemake.log[0]):
    fetch_listed(snakemake.input.listing, snakemake.wildcards.name, snakemake.output[0])
