from numit.launch.job import logged
from numit.study.cohort import CONDITIONS
from numit.study.simulate import save_dat, simulate

with logged(snakemake.log[0]):
    group, subject = snakemake.wildcards.group, snakemake.wildcards.subject
    settings = snakemake.params.simulation
    for condition, path in zip(CONDITIONS, snakemake.output, strict=True):
        save_dat(path, simulate(settings["seed"], group, subject, condition, settings))
