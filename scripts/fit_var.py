from numit.engine.job import job
from numit.files.tsv import from_rows, write_tsv
from numit.stages.fit_var import fit_conditions, save_fits
from numit.stages.load_epochs import load_epochs
from numit.stages.recording_quality import spectra
from numit.stages.sample_subsets import load_subsets

with job(snakemake):
    names, subsets = snakemake.params.names, load_subsets(snakemake.input.subsets)
    recordings = load_epochs(snakemake.input.epochs)
    fits, quality = fit_conditions(recordings, subsets, **snakemake.params.var, **names)
    save_fits(snakemake.output.models, fits)
    rows = (names | {"condition": condition} | row for condition, row in quality.items())
    write_tsv(snakemake.output.quality, from_rows(rows))
    write_tsv(snakemake.output.spectra, from_rows(names | row for row in spectra(recordings)))
