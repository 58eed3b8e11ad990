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

from benchmarks.cohort import time_planning
from benchmarks.kernels import Row
from benchmarks.runs import format_config, measure_gigabytes, run_workflow, time_command
from numit.cohort.simulate import save_dat, simulate_epochs
from numit.locations import ROOT
from numit.settings.resolve import resolve_settings

RELEASE = "5235e4d"
_FINDINGS = "results/simulated/tables/findings.tsv"
_SIX_SUBJECTS = (
    _FINDINGS,
    *format_config(simulation={"subjects": {"weaker": 6, "restructured": 0, "both": 0}}),
)
_MANY_SUBJECTS = (
    _FINDINGS,
    *format_config(simulation={"subjects": {"weaker": 500, "restructured": 0, "both": 0}}),
)
_TIMING_CCS = """
import numit
from benchmarks.kernels import draw_models, time_fastest
batch = draw_models(1000)
print(time_fastest(lambda: numit.var_pid(batch, measure="ccs"), 9))
"""


def check_out(commit: str, folder: Path) -> dict[str, str]:
    """Unpack a commit in the folder, and return the environment in which `numit` is its code."""
    subprocess.run(["git", "archive", commit, "-o", folder / "release.tar"], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.tar", folder, filter="data")
    compileall.compile_dir(folder / "src", quiet=1)
    return {"PYTHONPATH": str(folder / "src")}


def _time_ccs(environment: Mapping[str, str]) -> float:
    """Return the milliseconds of one CCS decomposition, in the code that the environment picks."""
    command = [sys.executable, "-c", _TIMING_CCS]
    return float(subprocess.check_output(command, cwd=ROOT, env={**os.environ, **environment}))


def _format_ratio(work: str, then: float, now: float, unit: str = "s") -> Row:
    digits = 2 if then < 20 else 0
    return work, f"{then:.{digits}f} {unit}", f"{now:.{digits}f} {unit}", f"{now / then:.2f}"


def rows() -> Iterator[Row]:
    """Yield the header, then the cost of each piece of work in the release and in this checkout."""
    yield "Work", "Release", "Now", "Ratio"
    with tempfile.TemporaryDirectory() as scratch:
        code, default_folder, six_folder, one_folder = (
            Path(tempfile.mkdtemp(dir=scratch)) for _ in range(4)
        )
        release = check_out(RELEASE, code)

        released = time_command("run", "--cores", "2", folder=default_folder, environment=release)
        current = run_workflow()
        yield _format_ratio("The default run, wall time", released.seconds, current.seconds)
        yield _format_ratio("The default run, CPU time", released.cpu_seconds, current.cpu_seconds)
        disk_gb = measure_gigabytes(default_folder)
        yield _format_ratio("Disk left by it, with the cache", disk_gb, current.disk_gb, "GB")

        then = time_command(
            "run", "--cores", "2", *_SIX_SUBJECTS, folder=six_folder, environment=release
        ).cpu_seconds
        now = run_workflow(*_SIX_SUBJECTS).cpu_seconds
        yield _format_ratio("Six subjects up to `findings.tsv`, CPU time", then, now)

        then = time_planning(_MANY_SUBJECTS, str(one_folder), release)
        now = time_planning(_MANY_SUBJECTS, str(one_folder))
        yield _format_ratio("Planning 500 subjects with three measures", then, now)

        then = _time_ccs(release)
        now = _time_ccs({})
        yield _format_ratio("One CCS decomposition, in a batch of 1,000", then, now, "ms")

        epochs = simulate_epochs(
            0, "simulated_weaker", "1", "control", resolve_settings({})["simulation"]
        )
        save_dat(one_folder / "one.mat", np.ascontiguousarray(epochs))
        command = "analyse", "one.mat", "--measures", "mmi", "dep", "ccs"
        for ordinal in ("first", "second"):
            then = time_command(*command, folder=one_folder, environment=release).seconds
            now = time_command(*command, folder=one_folder).seconds
            yield _format_ratio(
                f"`numit analyse` with three measures, the {ordinal} time", then, now
            )
