from numit.launch.job import logged
from numit.study.download import fetch_listed

with logged(snakemake.log[0]):
    fetch_listed(snakemake.input[0], snakemake.wildcards.name, snakemake.output[0])
