from numit.controls.calibration import rejection_rates
from numit.files.tsv import read_tables, write_tsv
from numit.launch.job import job

with job(snakemake):
    write_tsv(snakemake.output[0], rejection_rates(read_tables(snakemake.input.tables)))
