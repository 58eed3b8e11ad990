"""The patches of Snakemake fit it, step aside where they do not, and decide no result."""

from running import BIN, ENVIRONMENT, call, small_study

import numit

QUANTILES = "results/small/subjects/all/s0/mmi_normalised.tsv"
PATCHED = {name: value for name, value in ENVIRONMENT.items() if name != "NUMIT_PLAIN_SNAKEMAKE"}
REPORT = """
onsuccess:
    from multiprocessing.forkserver import _forkserver
    from snakemake.rules import get_function_params as read
    forks = _forkserver._forkserver_pid is not None
    print("patched:", workflow.scheduler.subsample, read(len) is read(len), forks)
    print("indexed:", "match" in vars(workflow.dag.output_index))
"""
# What Snakemake's pull request 3339 does to these names, and worse.
ANOTHER_SNAKEMAKE = """
import snakemake.common, snakemake.dag, snakemake.script
del snakemake.common.NOTHING_TO_BE_DONE_MSG
snakemake.dag.ScriptProcessor.process_job = lambda self, renamed: None
base = snakemake.script.PythonScript
def without_environments(script, name, edit=False, execute=base.execute_script):
    execute(script, name, edit)
base.execute_script = without_environments
"""


def run(folder, before="", **environment):
    folder.mkdir()
    (small_study(folder, 2) / "Snakefile").write_text(
        f"{before}\ninclude: {numit.SNAKEFILE!r}\n{REPORT}"
    )
    command = BIN / "snakemake", QUANTILES, "--configfile", "config.yaml", "--cores", "2"
    output = call(folder, *command, environment=PATCHED | environment)
    assert f"indexed: {not environment}" in output
    return output.partition("patched: ")[2].splitlines()[0], (folder / QUANTILES).read_text()


def test_the_tables_are_the_same_with_all_patches_with_some_and_with_none(tmp_path):
    found, tables = run(tmp_path / "all")
    assert found == "36 True True"
    assert run(tmp_path / "none", NUMIT_PLAIN_SNAKEMAKE="1") == ("None False False", tables)
    assert run(tmp_path / "some", ANOTHER_SNAKEMAKE) == ("36 True False", tables)
