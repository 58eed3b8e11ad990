import warnings

from numit.engine.job import job
from numit.errors import InputWarning
from numit.files.tsv import from_rows, write_tsv
from numit.recordings.cleaning.pooling import on_unshared_channels, require_one_rate
from numit.stages.count_samples import use_of
from numit.stages.load_epochs import load_outlines

with job(snakemake):
    params, rows, rates, channels = snakemake.params, [], [], []
    for names, path in zip(params.names, snakemake.input.epochs, strict=True):
        for condition, (outline, recording, *_) in load_outlines(path).items():
            samples = use_of(outline, params.subsets["epochs"], **params.var).samples
            rates.append((outline.source, recording.sampling_rate))
            channels.append((names["group"], recording.channels))
            rows.append(names | {"condition": condition, "samples": samples} | outline.as_row())
    require_one_rate(rates)
    if note := " ".join(on_unshared_channels(channels)):
        warnings.warn(note, InputWarning, stacklevel=1)
    write_tsv(snakemake.output[0], from_rows(row | {"note": note} for row in rows))
