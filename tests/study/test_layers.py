"""Imports follow the data."""

import re

import pytest
from helpers import ROOT

from numit.engine.records.fingerprint import modules_used

SOURCE = ROOT / "src/numit"
MATHEMATICS = [
    path for package in ("pid", "var", "nulls") for path in (SOURCE / package).glob("*.py")
]


@pytest.mark.parametrize("path", MATHEMATICS, ids=lambda path: f"{path.parent.name}.{path.stem}")
def test_the_mathematics_imports_no_readers_tables_or_plots(path):
    used = {module.split(".")[1] for module in modules_used(path)}
    assert used <= {"pid", "var", "nulls", "arrays", "errors", "roots", "streams"}
    assert not re.search(r"(import|from) (pandas|matplotlib|mne)", path.read_text())


def test_only_the_command_knows_of_snakemake():
    knowing = [
        p.name for p in SOURCE.rglob("*.py") if re.search("(import|from) snakemake", p.read_text())
    ]
    assert sorted(knowing) == ["forking.py", "planning.py", "run_command.py", "slurm.py"]


def test_every_import_is_of_the_form_that_fingerprints_follow():
    for path in [*SOURCE.rglob("*.py"), *(ROOT / "scripts").glob("*.py")]:
        assert not re.search(
            r"^\s*(import numit|from \.|from numit import (?!__version__))", path.read_text(), re.M
        ), path


@pytest.mark.parametrize("package", ["cohort", "recordings", "controls"])
def test_nothing_imports_against_the_flow(package):
    used = {m.split(".")[1] for p in (SOURCE / package).rglob("*.py") for m in modules_used(p)}
    assert used.isdisjoint({"stages", "summaries", "calibration", "plots", "page", "engine"})
