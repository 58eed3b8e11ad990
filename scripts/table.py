from numit.engine.job import job, named_inputs
from numit.files.atomic import write_text
from numit.tables.building import build_texts, read_inputs

with job(snakemake):
    settings = dict(snakemake.params.items())
    function, readers, _ = (settings.pop(name) for name in ("function", "readers", "code"))
    inputs = read_inputs(named_inputs(snakemake), readers)
    for name, text in build_texts(function, snakemake.output.keys(), inputs | settings).items():
        write_text(snakemake.output[name], text)
