from numit.engine.job import job
from numit.errors import about
from numit.files.tsv import from_rows, write_tsv
from numit.recordings.cleaning.pooling import require_one_rate
from numit.stages.count_samples import planned_use
from numit.stages.load_epochs import load_outline

with job(snakemake):
    params, rows, rates = snakemake.params, [], []
    for names, path in zip(params.names, snakemake.input.epochs, strict=True):
        for condition, (lengths, facts) in load_outline(path).items():
            with about(facts["source"]):
                use = planned_use(lengths, facts["whole"], params.subsets["epochs"], **params.var)
            rates.append((facts["source"], facts["sampling_rate"]))
            rows.append(names | {"condition": condition, "samples": use.samples})
    require_one_rate(rates)
    write_tsv(snakemake.output[0], from_rows(rows))
