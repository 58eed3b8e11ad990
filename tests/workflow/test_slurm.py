"""On a real cluster. `make test-slurm` starts one and runs these."""

import os
import shutil
import subprocess
import time

import pytest
import yaml
from running import ENVIRONMENT, MEANS, call, small_study, tables
from serving import serve_tables

pytestmark = pytest.mark.skipif(
    not os.environ.get("NUMIT_TEST_SLURM"), reason="run `make test-slurm`, which starts a cluster"
)
ON_SLURM = (
    *("numit", "run", "--slurm", "--cores", "2", "--latency-wait", "2"),
    *("--seconds-between-status-checks", "1", "--slurm-init-seconds-before-status-checks", "2"),
)
EPOCHS = "results/small/subjects/all/s1/epochs.npz"


def slurm(*command):
    return subprocess.check_output(command, text=True).split()


def test_a_downloaded_study_gives_the_tables_of_a_local_run(tmp_path, server):
    local, cluster = tmp_path / "a", tmp_path / "b"
    for folder in (local, cluster):
        folder.mkdir()
        (folder / "config.yaml").write_text(yaml.safe_dump(serve_tables(server)))
    call(local, "numit", "run", "study")
    output = call(cluster, *ON_SLURM, "study", "--verbose")
    assert 0 < output.count("has been submitted with SLURM jobid") < 10
    assert tables(cluster) == tables(local)
    assert min(map(int, slurm("sacct", "-X", "--noheader", "--format", "timelimitraw"))) >= 5


def test_a_failing_job_shows_its_cause_and_is_not_repeated(tmp_path):
    (small_study(tmp_path, subjects=2) / "data/s1_b.npz").write_text("<html>")
    output = call(tmp_path, *ON_SLURM, EPOCHS, fails=True)
    assert "data/s1_b.npz: This is an HTML" in output
    assert next(tmp_path.glob(".snakemake/log/*")).read_text().count("has been submitted") == 1


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (("--default-resources", "slurm_account=mylab"), "mylab appears to be invalid"),
        (("--default-resources", "slurm_partition=short"), "invalid partition specified: short"),
        (("--cores", "64"), "More processors requested than permitted"),
    ],
)
def test_slurms_own_reason_comes_within_seconds(tmp_path, options, reason):
    command = ["timeout", "--signal=KILL", "60", *ON_SLURM, MEANS, *options]
    assert reason in call(small_study(tmp_path), *command, fails=True)


def test_a_job_that_runs_out_of_time_says_so_and_gets_more(tmp_path):
    # The first job hangs, as on a stalled file system, and its end is brought forward.
    (shim := tmp_path / "bin/srun").parent.mkdir()
    shim.write_text(
        f'#!/bin/sh\nmkdir {tmp_path}/hung && sleep 600\nexec {shutil.which("srun")} "$@"\n'
    )
    shim.chmod(0o755)
    with subprocess.Popen(
        ["timeout", "--signal=KILL", "300", *ON_SLURM, EPOCHS],
        cwd=small_study(tmp_path),
        env=ENVIRONMENT | {"PATH": f"{shim.parent}{os.pathsep}{ENVIRONMENT['PATH']}"},
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        while not (tmp_path / "hung").exists():
            assert process.poll() is None, process.stdout.read()
            time.sleep(0.2)
        job, limit = slurm("squeue", "--noheader", "--format", "%i %l")
        slurm("scontrol", "update", f"JobId={job}", "EndTime=now+2")
        output = process.stdout.read()
    assert (process.returncode, (tmp_path / EPOCHS).exists()) == (0, True), output
    assert "TIMEOUT" in output
    last = slurm("sacct", "-X", "--noheader", "--format", "timelimitraw")[-1]
    assert int(last) == 2 * int(limit.partition(":")[0])
