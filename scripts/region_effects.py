from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.stages.sample_subsets import load_regions_drawn
from numit.tables.compared import Comparisons, by_design, shared_regions
from numit.tables.region_effects import Subject, region_effects

with job(snakemake):
    files, drawn = snakemake.input, list(map(load_regions_drawn, snakemake.input.subsets))
    each = len(files.tables) // len(drawn)
    subjects = (
        Subject(*own, map(read_table, files.tables[at * each : (at + 1) * each]))
        for at, own in enumerate(drawn)
    )
    regions = shared_regions(read_table(files.regions), [channels for channels, _ in drawn])
    table = region_effects(subjects, regions, Comparisons.of(**snakemake.params.comparisons))
    for path, own in zip(snakemake.output, by_design(table), strict=True):
        write_tsv(path, own)
