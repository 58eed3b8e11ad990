"""In fresh environments outside the checkout. `make test-install` runs these."""

import os
import sys

import pytest
from browsing import browse
from helpers import ROOT
from running import call, small_study

pytestmark = pytest.mark.skipif(
    not os.environ.get("NUMIT_TEST_INSTALL"), reason="run `make test-install`, which takes minutes"
)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_every_command_works_after_an_install(source, tmp_path):
    if source == "wheel":
        call(ROOT, sys.executable, "-m", "build", "--outdir", tmp_path)
    package = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    call(tmp_path, sys.executable, "-m", "venv", "venv")
    call(tmp_path, "venv/bin/pip", "install", "--no-compile", package)  # Most is never imported.
    (folder := tmp_path / "empty").mkdir()

    def numit(*arguments):
        bare = {"PATH": os.defpath, "HOME": str(tmp_path)}
        return call(folder, tmp_path / "venv/bin/numit", *arguments, environment=bare)

    numit("init")
    assert "simulated cohort" in numit("check")
    small_study(folder, measures=["mmi", "dep", "ccs"], theory={"samples": 100})
    assert "in 6 recordings" in numit("check")
    assert "NuMIT" in numit("analyse", "data/s0_a.npz", "--regions", 4)
    numit("run", "--cores", 2)
    assert len(list(folder.glob("results/*/figures/fig*.pdf"))) == 14
    assert len(list(folder.glob("results/*/tables/table*.tex"))) == 4
    numit("run", "--report", "report.html")
    assert (folder / "report.html").exists()
    assert "claims hold" in browse(folder / "results/index.html")
