from numit.engine.job import job
from numit.files.tsv import from_rows, write_tsv
from numit.recordings.cleaning.pooling import require_one_rate
from numit.stages.count_samples import use_of
from numit.stages.load_epochs import load_outlines

with job(snakemake):
    params, rows, rates = snakemake.params, [], []
    for names, path in zip(params.names, snakemake.input.epochs, strict=True):
        for condition, (outline, rate) in load_outlines(path).items():
            samples = use_of(outline, params.subsets["epochs"], **params.var).samples
            rates.append((outline.source, rate))
            rows.append(names | {"condition": condition, "samples": samples} | outline.as_row())
    require_one_rate(rates)
    write_tsv(snakemake.output[0], from_rows(rows))
