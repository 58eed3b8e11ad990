# Every job gets these here, so that the rules need not repeat them: a log, the conda environment,
# its recipe, and one more input, which is new whenever the job's records say that it is stale.

import uuid
from functools import partial
from inspect import signature

from numit.files.atomic import write_text
from numit.engine.planning import quicken_planning
from numit.engine.records.checking import Checker
from numit.engine.records.fingerprint import fingerprint
from numit.engine.records.record import tracked_inputs

SIGNAL = ".snakemake/numit/settings_code_or_inputs_changed"
SCRIPTS = ROOT / "scripts"


def log_of(defined):
    """logs/<rule>/<wildcards>.log, in the folder of the study or whatever else it is for."""
    first = defined.output[0]
    folder = re.search(r"results/(\{study|\w+/|)", first)[1].replace("{study", "{study}")
    own = (f"{{{name}}}" for name in re.findall(r"\{(\w+)[,}]", first) if name != "study")
    return Path("results", folder, "logs", defined.name, *own).as_posix() + ".log"


def recipe_of(defined, params):
    """A function for a job's settings, code and software. A parameter of its `input` is none."""
    modules = [params["function"].partition(":")[0]] if "function" in params else []
    made_by = fingerprint(SCRIPTS / Path(defined.script).name, *modules)
    own = {
        k: v for k, v in params.items() if not callable(v) or "input" not in signature(v).parameters
    }
    return lambda w: made_by | {"settings": {k: v(w) if callable(v) else v for k, v in own.items()}}


@cache
def planning(signal):
    """Begins with the first job that is planned, when Snakemake knows where jobs will run."""
    fit_to_machine()
    quicken_planning(lambda defined: hasattr(defined.params, "recipe"))
    # Snakemake takes a small file of unchanged content as old, whatever its time.
    write_text(signal, uuid.uuid4().hex)
    scripts = max(path.stat().st_mtime_ns for path in SCRIPTS.glob("*.py"))
    return Checker(scripts, Path(signal).stat().st_mtime_ns)


class Staleness:
    """An input function that gives the signal as new, or as of any age."""

    def __init__(self, defined, recipe):
        self.defined, self.recipe, self.asking = defined, recipe, False
        self.signal = defined.apply_path_modifier(SIGNAL, defined.output_modifier, "input")

    def inputs(self, wildcards):
        self.asking = True  # Snakemake will come back here for this very input.
        try:
            return tracked_inputs(self.defined.expand_input(dict(wildcards.items()))[0])
        finally:
            self.asking = False

    def signal_for(self, wildcards):
        if self.asking or not workflow.is_main_process:
            return ancient(SIGNAL)
        checker = planning(self.signal)
        outputs = list(map(str, self.defined.expand_output(dict(wildcards.items()))[0]))
        if "file" in self.defined.params.keys():
            checker.adopt_download(outputs[0], self.recipe(wildcards))
        if checker.is_current(
            outputs, partial(self.recipe, wildcards), partial(self.inputs, wildcards)
        ):
            return ancient(SIGNAL)
        checker.predate(outputs)
        return SIGNAL


def frame(defined):
    defined.conda_env = "../../envs/environment.yaml"
    defined.input_modifier = defined.input_modifier or defined.output_modifier
    if not defined.log:
        defined.log_modifier = defined.output_modifier
        defined.set_log(log_of(defined))
    recipe = recipe_of(defined, dict(defined.params.items()))
    defined.set_params(recipe=recipe)
    defined.set_input(Staleness(defined, recipe).signal_for)
    if source(settings) == "download" and "study" in defined.wildcard_names:
        # Parameters may ask for the design, which Snakemake allows only with this input.
        defined.set_input(ancient(str(listing_path(settings))))


for defined in workflow.rules:
    if defined.script and defined.name not in RULES_OF_OTHERS:
        frame(defined)
