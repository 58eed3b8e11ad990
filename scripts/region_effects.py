from numit.engine.job import job
from numit.files.tsv import group_by_folder, read_table, read_tables, write_tsv
from numit.stages.sample_subsets import load_regions_drawn
from numit.tables.region_effects import tabulate_region_effects

with job(snakemake):
    files = snakemake.input
    tables = tabulate_region_effects(
        map(read_tables, group_by_folder(files.tables)),
        map(load_regions_drawn, files.subsets),
        read_table(files.regions),
        **snakemake.params.comparisons,
    )
    for path, table in zip(snakemake.output, tables.values(), strict=True):
        write_tsv(path, table)
