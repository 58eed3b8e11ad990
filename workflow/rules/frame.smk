# Every job gets these here, so that the rules need not repeat them: a log, the conda
# environment, and a hash of the code that it runs.

from numit.records.fingerprint import fingerprint
from numit.locations import ROOT


def log_of(rule):
    """logs/<rule>/<wildcards>.log, in the folder of the study or whatever else it is for."""
    names = re.findall(r"\{(\w+)[,}]", rule.output[0])
    folder = re.search(r"results/(\{study|\w+)", rule.output[0])[1].replace("{study", "{study}")
    own = (f"{{{name}}}" for name in names if name != "study")
    return Path("results", folder, "logs", rule.name, *own).as_posix() + ".log"


def code_of(rule):
    """It changes when the script, or any library code that the script uses, is edited."""
    function = rule.params.get("function")
    modules = [function.partition(":")[0]] if function else []
    return fingerprint(ROOT / "scripts" / Path(rule.script).name, *modules)


for defined in workflow.rules:
    if defined.script and defined.name not in RULES_OF_OTHERS:
        defined.conda_env = "../../envs/environment.yaml"
        defined.set_params(code=code_of(defined))
        if not defined.log:
            defined.log_modifier = defined.output_modifier
            defined.set_log(log_of(defined))
