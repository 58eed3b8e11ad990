from numit.controls.known import CONTROLS
from numit.launch.job import job
from numit.stages.apply_control import apply_control, save_changes
from numit.stages.fit_var import load_fits

with job(snakemake):
    control = CONTROLS[snakemake.params.control]
    save_changes(snakemake.output[0], apply_control(control, load_fits(snakemake.input.models)))
