import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import psutil
import pytest
from helpers import save_npz, signals
from running import BIN, ENVIRONMENT, MEANS, call, small_study, snakemake, started

pytestmark = pytest.mark.xdist_group("faults")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = small_study(tmp_path_factory.mktemp("undisturbed"))
    snakemake(folder, MEANS)
    return (folder / MEANS).read_text()


def parent_of_the_jobs(process):
    (found,) = (
        c for c in psutil.Process(process.pid).children() if "forkserver" in c.cmdline()[-1]
    )
    return found


def test_a_run_keeps_others_out_and_once_killed_is_finished_by_one_command(tmp_path, undisturbed):
    small_study(tmp_path)
    process = started(
        tmp_path, "--cores", "32", MEANS, environment=ENVIRONMENT | {"OMP_NUM_THREADS": "32"}
    )
    try:
        while not any(tmp_path.glob("results/small/subjects/all/*/models.npz")):
            assert process.poll() is None
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGSTOP)
        assert parent_of_the_jobs(process).num_threads() == 1
        other = snakemake(tmp_path, "study", "--config", "study=other", fails=True)
        assert "because the study 'small' is running here" in other
        assert "nothing to resume" in call(tmp_path, "numit", "run", "--resume", fails=True)
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    assert not (tmp_path / MEANS).exists()
    assert "`numit run --resume`" in call(tmp_path, "numit", "run", MEANS, fails=True)
    call(tmp_path, "numit", "run", "--resume", MEANS)
    assert (tmp_path / MEANS).read_text() == undisturbed


@contextmanager
def small_disk(folder):
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=3m", "tmpfs", folder], capture_output=True
    ).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.mark.parametrize("free_kilobytes", [120, 420])
def test_a_full_disk_is_reported_and_survived(tmp_path, undisturbed, free_kilobytes):
    with small_disk(tmp_path):
        small_study(tmp_path)
        (ballast := tmp_path / "ballast").write_bytes(
            bytes(psutil.disk_usage(tmp_path).free - 1024 * free_kilobytes)
        )
        assert "No space left" in call(tmp_path, "numit", "run", MEANS, fails=True)
        ballast.unlink()
        call(tmp_path, "numit", "run", "--resume", MEANS)
        assert (tmp_path / MEANS).read_text() == undisturbed


def test_a_failing_job_shows_its_cause_before_the_long_work(tmp_path):
    data = signals(channels=6) * np.nan
    save_npz(small_study(tmp_path) / "data/s1_b.npz", data)
    output = snakemake(tmp_path, "--cores", "1", "study", fails=True)
    assert "Error: data/s1_b.npz: No channel is left" in output
    assert not list(tmp_path.glob("results/null_tables/*/*.npz"))


@pytest.mark.parametrize(
    ("change", "message"),
    [("subsets={cont: 3}", "did you mean 'count'"), ("baseline=c", "matches no condition")],
)
def test_a_faulty_study_stops_at_once_without_a_traceback(tmp_path, change, message):
    output = snakemake(small_study(tmp_path), "--config", change, fails=True)
    assert message in output
    assert "Traceback" not in output


def test_many_cores_share_the_memory_that_there_is(tmp_path):
    output = snakemake(
        small_study(tmp_path),
        "--cores",
        "32",
        "-j",
        "4",
        "results/small/subjects/all/s0/epochs.npz",
    )
    limit = int(re.search(r"Provided resources: mem_mb=\D*(\d+)", output)[1])
    assert limit < psutil.virtual_memory().total / 2**20


def test_a_job_that_runs_out_of_memory_says_so(tmp_path):
    job = "from numit.engine.job import log_job\nwith log_job('log'): raise MemoryError"
    assert call(tmp_path, sys.executable, "-c", job, fails=True) == "Error: out of memory\n"


def test_an_error_is_shown_once_and_without_the_job(tmp_path):
    (small_study(tmp_path) / "data/s1_b.npz").write_text("<html>")
    lines = call(tmp_path, "numit", "run", "study", fails=True).splitlines()
    (error,) = (line for line in lines if "Error" in line)
    assert error.startswith("Error: data/s1_b.npz: It is no NumPy file")
    assert len(lines) < 8


def test_an_interrupted_run_says_that_it_was_stopped(tmp_path):
    process = subprocess.Popen(
        ["numit", "run", "study", "--cores", "1"],
        cwd=small_study(tmp_path),
        env=ENVIRONMENT,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    while not list(tmp_path.glob("results/small/subjects/*/*/epochs.npz")):
        assert process.poll() is None
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGINT)
    output = process.communicate()[1]
    assert "The run was stopped" in output
    assert "memory" not in output


def test_a_home_folder_that_cannot_be_written_to_is_no_obstacle(tmp_path):
    (tmp_path / "file").touch()
    variables = {name: value for name, value in ENVIRONMENT.items() if not name.startswith("XDG_")}
    variables["HOME"] = str(tmp_path / "file/home")
    call(small_study(tmp_path), BIN / "numit", "run", MEANS, "--dry-run", environment=variables)
