import os
import sys
import zipfile

from helpers import ROOT, save_npz, signals
from running import BIN, MEANS, call, small_study

import numit
from numit.cli.draft_config import draft_config

ONE_JOB = "results/small/subjects/all/s0/checksums.tsv"


def test_init_writes_a_draft_and_never_overwrites(tmp_path):
    call(tmp_path, "numit", "init")
    assert (tmp_path / "config.yaml").read_text() == draft_config({})
    assert "exists already" in call(tmp_path, "numit", "init", fails=True)


def test_a_config_that_snakemake_cannot_read_is_named(tmp_path):
    (tmp_path / "config.yaml").write_text("seed: 1", encoding="utf-16")
    assert "config.yaml: Snakemake reads only UTF-8" in call(tmp_path, "numit", "run", fails=True)


def test_check_says_once_what_many_files_show(tmp_path):
    excluding = ("--config", "preprocessing.exclude=[EOG*]")
    output = call(small_study(tmp_path), "numit", "check", *excluding, fails=True)
    assert output.count("Error: ") == 1
    assert "In every recording alike: `exclude` names 'EOG*'" in output
    assert output.count("had each epoch's mean removed") == 1


def test_check_lists_every_problem_at_once(tmp_path):
    small_study(tmp_path, subjects=5)
    assert "No problems found in the settings or in 10 recordings" in call(
        tmp_path, "numit", "check"
    )
    (tmp_path / "data/s0_b.npz").unlink()
    (tmp_path / "data/s1_a.npz").write_text("<html>")
    save_npz(tmp_path / "data/s1_b.npz", signals()[:, [3, 3, 3]])
    save_npz(tmp_path / "data/s2_b.npz", signals(channels=3))
    output = call(
        tmp_path,
        "numit",
        "check",
        "--config",
        "sed=1",
        "var={order: 0}",
        "figures.example.subject=s9",
        "figures.labels.c=x",
        fails=True,
    )
    for problem in (
        "'seed'",
        "var.order",
        "'s0'",
        "s1_a.npz: It is no NumPy file",
        "duplicates",
        "only 3",
        "`figures.example` matches no subject",
        "`figures.labels` names 'c'",
    ):
        assert problem in output
    assert output.count("Error: ") == 7


def test_analyse_prints_the_means_of_the_table_that_it_saves(tmp_path):
    save_npz(tmp_path / "a.npz", signals())
    options = "--subsets", 20, "--nulls", 100, "--measures", "mmi", "dep", "-o", "out.tsv"
    output = call(tmp_path, "numit", "analyse", "a.npz", *options)
    table = numit.read_table(tmp_path / "out.tsv").query(
        "measure == 'dep' and normalisation == 'numit'"
    )
    assert output.split()[-5::4] == ["NuMIT", f"{table.synergy.mean():.3f}"]
    assert "100%" in output
    assert call(tmp_path, "numit", "analyse", "b.npz", fails=True).startswith(
        "Error: b.npz: There is no"
    )


def test_the_wheel_carries_the_workflow(tmp_path):
    call(ROOT, sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    # Without our own `python` first on the path, as after `pipx install`.
    path = os.pathsep.join(p for p in os.environ["PATH"].split(os.pathsep) if p != str(BIN))
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PATH": path}
    (folder := tmp_path / "study").mkdir()
    command = sys.executable, "-m", "numit", "run", ONE_JOB  # `make test-install` runs a study.
    output = call(small_study(folder), *command, environment=environment)
    assert "site/numit/bundled/profiles" in output
    assert len(numit.read_table(folder / ONE_JOB)) == 2


def test_dotted_keys_and_a_target_after_them(tmp_path):
    changes = "--config", "subsets.count=7", MEANS, "--config", "subjects=[s0, s1]", "-Cseed=3"
    call(small_study(tmp_path), "numit", "run", *changes)
    means = numit.read_table(tmp_path / MEANS)
    assert (set(means["n_subsets"]), set(means["subject"])) == ({7}, {"s0", "s1"})
    assert "seed-3" in next(tmp_path.glob("results/null_tables/regions*")).name
    output = call(tmp_path, "numit", "check", "--config", "subsets.cont=7", fails=True)
    assert "did you mean 'count'" in output


def test_a_config_of_only_comments_means_the_defaults(tmp_path):
    (tmp_path / "config.yaml").write_text("# seed: 1\n")
    assert "results/simulated" in call(tmp_path, "numit", "run", "study", "--dry-run")


def test_the_command_does_not_replace_its_process(tmp_path):
    """On Windows, `os.execv` returns before the work is done."""
    code = "import os, sys; del os.execv; from numit.cli.main import main; sys.exit(main())"
    (script := small_study(tmp_path) / "without_execv.py").write_text(code)
    call(tmp_path, "python", script, "run", "--dry-run", MEANS)
    call(tmp_path, "python", script, "run", "no_such_target", fails=True)


def test_an_environment_and_a_folder_with_spaces(tmp_path):
    (folder := tmp_path / "My Projects").mkdir()
    (folder / "env").symlink_to(sys.prefix)
    small_study(folder)
    command = folder / "env/bin/python", "-m", "snakemake", "-s", ROOT / "Snakefile"
    call(folder, *command, "-c1", ONE_JOB, "--configfile", "config.yaml")
    assert (folder / ONE_JOB).exists()


def test_a_target_that_nothing_makes_is_not_called_up_to_date(tmp_path):
    small_study(tmp_path)
    output = call(tmp_path, "numit", "run", "--cores", "2", "--", "theory", "nonsense", fails=True)
    assert "No rule to produce nonsense" in output
    assert "up to date" not in output


def test_another_directory_is_run_with_its_own_config(tmp_path):
    (other := tmp_path / "other").mkdir()
    small_study(other)
    for option in (["--directory", "other"], ["-dother"]):
        output = call(tmp_path, "numit", "run", "study", "--dry-run", *option)
        assert ("results/small/" in output, "results/simulated" in output) == (True, False)
