from numit.errors import about
from numit.files.tsv import from_rows, write_tsv
from numit.launch.job import logged
from numit.stages.count_samples import planned_use
from numit.stages.load_epochs import load_lengths

with logged(snakemake.log[0]):
    params, rows = snakemake.params, []
    for names, path in zip(params.names, snakemake.input.epochs, strict=True):
        for condition, (lengths, whole) in load_lengths(path).items():
            with about(f"Subject {names['subject']!r}"):
                use = planned_use(lengths, whole, params.subsets["epochs"], params.var["order"])
            rows.append(names | {"condition": condition, "samples": use.samples})
    write_tsv(snakemake.output[0], from_rows(rows))
