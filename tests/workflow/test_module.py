"""What people do with a Snakemake module."""

import json
import re

import pytest
from running import MEANS, SMALL, call, planned, small_study
from serving import serve_tables

MODELS = "results/small/subjects/all/s0/models.npz"


def importing(folder, *further, config=SMALL, option=""):
    lines = ["from numit import SNAKEFILE", "module numit:", "    snakefile: SNAKEFILE"]
    lines += [f"    config: {config!r}", f"    {option}", "use rule * from numit as numit_*"]
    (folder / "Snakefile").write_text("\n".join([*lines, *further, ""]))
    (folder / "config.yaml").unlink(missing_ok=True)


def overriding(rule, directive):
    return f"use rule {rule} from numit as numit_{rule} with:\n    {directive}"


def run(folder, *options):
    return call(folder, "snakemake", "--cores", "2", "--scheduler", "greedy", *options)


def test_overridden_rules_run_and_then_stay_current(tmp_path):
    ols = overriding("fit_var", "params: var={'order': 1, 'method': 'ols'}")
    importing(small_study(tmp_path, 2), ols, overriding("decompose", "resources: mem_mb=900"))
    assert re.search(r"rule numit_decompose:[^\[]*mem_mb=900", run(tmp_path, MEANS))
    assert planned(tmp_path, MEANS, root=tmp_path) == {}
    run(tmp_path, provenance := "results/small/provenance.json")
    assert json.loads((tmp_path / provenance).read_text())["settings"]["var"]["method"] == "ols"
    importing(tmp_path, overriding("fit_var", "resources: mem_mb=900"))
    assert "var.method changed from 'ols' to 'lwr'" in run(tmp_path, "--dry-run", MEANS)


@pytest.mark.parametrize(
    ("option", "folder"),
    [("prefix: 'out'", "out/results"), ("replace_prefix: {'results/': 'found/'}", "found")],
)
def test_a_prefix_moves_the_results_and_not_the_recordings(tmp_path, option, folder):
    importing(small_study(tmp_path, 2), option=option)
    run(tmp_path, target := f"{folder}/small/provenance.json")
    assert planned(tmp_path, target, root=tmp_path) == {}
    assert not (tmp_path / "results").exists()


def test_a_download_under_a_prefix_with_an_overridden_rule(tmp_path, server):
    config = serve_tables(server)
    override = overriding("fit_var", "resources: mem_mb=900")
    importing(tmp_path, override, config=config, option="prefix: 'out'")
    run(tmp_path, models := "out/" + MODELS.replace("s0", "1"))
    assert planned(tmp_path, models, root=tmp_path) == {}
