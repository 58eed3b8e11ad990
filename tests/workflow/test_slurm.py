"""On a real cluster. `make test-slurm` starts one and runs these."""

import os
import subprocess

import pytest
from running import call, small_study, tables

pytestmark = pytest.mark.skipif(
    not os.environ.get("NUMIT_TEST_SLURM"), reason="run `make test-slurm`, which starts a cluster"
)
ON_SLURM = (
    "numit",
    "run",
    "--slurm",
    "--cores",
    "2",
    "--latency-wait",
    "2",
    "--seconds-between-status-checks",
    "2",
)


def test_the_tables_equal_those_of_a_local_run(tmp_path):
    local, cluster = (small_study(tmp_path / name, subjects=2) for name in "ab")
    call(local, "numit", "run", "study")
    output = call(cluster, *ON_SLURM, "study")
    assert 0 < output.count("has been submitted with SLURM jobid") < 10
    assert tables(cluster) == tables(local)
    states = subprocess.check_output(["sacct", "-X", "--noheader", "--format", "state"], text=True)
    assert "COMPLETED" in states


def test_a_failing_job_shows_its_cause(tmp_path):
    (small_study(tmp_path, subjects=2) / "data/s1_b.npz").write_text("<html>")
    output = call(tmp_path, *ON_SLURM, "results/small/provenance.json", fails=True)
    assert "data/s1_b.npz: This is an HTML" in output
