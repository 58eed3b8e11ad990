from numit.cohort.simulate import save_dat, simulate
from numit.cohort.simulated_groups import CONDITIONS
from numit.engine.job import job

with job(snakemake):
    group, subject = snakemake.wildcards.group, snakemake.wildcards.subject
    settings = snakemake.params.simulation
    for condition, path in zip(CONDITIONS, snakemake.output, strict=True):
        save_dat(path, simulate(settings["seed"], group, subject, condition, settings))
