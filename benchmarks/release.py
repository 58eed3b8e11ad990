"""This checkout beside the release, each from nothing and with an empty cache. It needs git."""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from benchmarks.cohort import planning
from benchmarks.kernels import Row
from benchmarks.runs import config, gigabytes, run, timed
from numit.cohort.simulate import save_dat, simulate
from numit.locations import ROOT
from numit.settings.resolve import resolve

RELEASE = "5235e4d"
_SIX = (
    "results/simulated/tables/findings.tsv",
    *config(simulation={"subjects": {"weaker": 6, "restructured": 0, "both": 0}}),
)
_MANY = (_SIX[0], *config(simulation={"subjects": {"weaker": 500, "restructured": 0, "both": 0}}))
_TIMING_CCS = """
import numit
from benchmarks.kernels import models, seconds
batch = models(1000)
print(seconds(lambda: numit.var_pid(batch, measure="ccs"), 9))
"""


def check_out(commit: str, folder: Path) -> dict[str, str]:
    """Unpack a commit in the folder, and return the environment in which `numit` is its code."""
    subprocess.run(["git", "archive", commit, "-o", folder / "release.tar"], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.tar", folder, filter="data")
    compileall.compile_dir(folder / "src", quiet=1)
    return {"PYTHONPATH": str(folder / "src")}


def _ccs_milliseconds(environment: Mapping[str, str]) -> float:
    command = [sys.executable, "-c", _TIMING_CCS]
    return float(subprocess.check_output(command, cwd=ROOT, env={**os.environ, **environment}))


def _row(work: str, then: float, now: float, unit: str = "s") -> Row:
    digits = 2 if then < 20 else 0
    return work, f"{then:.{digits}f} {unit}", f"{now:.{digits}f} {unit}", f"{now / then:.2f}"


def rows() -> Iterator[Row]:
    yield "Work", "Release", "Now", "Ratio"
    with tempfile.TemporaryDirectory() as scratch:
        code, default, six, one = (Path(tempfile.mkdtemp(dir=scratch)) for _ in range(4))
        release = check_out(RELEASE, code)

        wall, cpu, _ = timed("run", "--cores", "2", folder=default, environment=release)
        yield _row("The default run, wall time", wall, run().seconds)
        yield _row("The default run, CPU time", cpu, run().cpu_seconds)
        yield _row("Disk left by it, with the cache", gigabytes(default), run().disk_gb, "GB")
        cpu = timed("run", "--cores", "2", *_SIX, folder=six, environment=release)[1]
        yield _row("Six subjects up to `findings.tsv`, CPU time", cpu, run(*_SIX).cpu_seconds)

        then, now = (planning(_MANY, str(one), own) for own in (release, None))
        yield _row("Planning 500 subjects with three measures", then, now)
        then, now = (_ccs_milliseconds(own) for own in (release, {}))
        yield _row("One CCS decomposition, in a batch of 1,000", then, now, "ms")
        epochs = simulate(0, "simulated_weaker", "1", "control", resolve({})["simulation"])
        save_dat(one / "one.mat", np.ascontiguousarray(epochs))
        command = "analyse", "one.mat", "--measures", "mmi", "dep", "ccs"
        for time in ("first", "second"):
            then, now = (timed(*command, folder=one, environment=e)[0] for e in (release, None))
            yield _row(f"`numit analyse` with three measures, the {time} time", then, now)
