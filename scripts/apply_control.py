from numit.controls.known import CONTROLS
from numit.launch.job import logged
from numit.stages.apply_control import apply_control, save_changes
from numit.stages.fit_var import load_fits

with logged(snakemake.log[0]):
    control = CONTROLS[snakemake.params.control]
    save_changes(snakemake.output[0], apply_control(control, load_fits(snakemake.input.models)))
