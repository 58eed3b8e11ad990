import warnings

from numit.anatomy.locate import located
from numit.engine.job import job
from numit.errors import InputWarning
from numit.files.tsv import from_rows, write_tsv
from numit.stages.load_epochs import load_outlines

with job(snakemake):
    recordings = [own for path in snakemake.input.epochs for own in load_outlines(path).values()]
    anatomy = located(
        [own.recording for own in recordings],
        facts=[own.facts for own in recordings],
        correlations=[outlined.correlations for outlined in recordings],
        **snakemake.params.regions,
    )
    for warning in anatomy.warnings:
        warnings.warn(warning, InputWarning, stacklevel=1)
    write_tsv(snakemake.output[0], from_rows(anatomy.rows()))
