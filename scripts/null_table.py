from numit.launch.job import logged
from numit.stages.null_table import save_part

with logged(snakemake.log[0]):
    wildcards = snakemake.wildcards
    part, parts = int(wildcards.part) - 1, int(wildcards.parts)
    save_part(snakemake.output[0], snakemake.params.null, wildcards.measure, part, parts)
