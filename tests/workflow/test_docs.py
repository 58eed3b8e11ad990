"""The examples in the README and the docs work as they are printed."""

import re
import shlex

import mne
import pytest
from helpers import ROOT, names, signals
from running import MEANS, SMALL, call, small_study

import numit
from numit.settings.resolve import resolve_settings
from numit.settings.text import read_config

PAGES = [ROOT / "CHANGELOG.md", ROOT / "README.md", ROOT / "CONTRIBUTING.md"]
PAGES += [ROOT / "config/README.md", ROOT / "results/README.md"]
PAGES += sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("docs/reference/*.md")])
PAGES = [page for page in PAGES if not page.name.startswith("table-")]  # `make docs` writes those.
FEWER_JOBS = ["simulation={subjects: {weaker: 3, restructured: 0, both: 0}}", "measures=[mmi]"]


def examples(language):
    found = {
        page: re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL) for page in PAGES
    }
    return [
        pytest.param(blocks, id=str(p.relative_to(ROOT))) for p, blocks in found.items() if blocks
    ]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    info = mne.create_info(names(), 200, "eeg")
    for seed, name in enumerate(("rest", "task")):
        data = signals(seed, epochs=50, memory=0.7 - seed / 10)
        mne.EpochsArray(data, info, verbose="error").save(tmp_path / f"{name}-epo.fif")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("blocks", examples("python"))
def test_python(blocks, folder, capsys):
    exec("\n".join(blocks), {})
    printed = capsys.readouterr().out
    assert printed
    assert "nan" not in printed


@pytest.mark.filterwarnings("ignore::numit.InputWarning")
@pytest.mark.parametrize("blocks", examples("py"))
def test_python_on_real_recordings(blocks, folder, real_data):
    (folder / "data/eegmat").mkdir(parents=True)
    for path in real_data.glob("eegmat/Subject0[012]_*.edf"):
        (folder / "data/eegmat" / path.name).symlink_to(path)
    exec("\n".join(blocks), {})
    assert list(folder.glob("*.png"))


@pytest.mark.parametrize("blocks", examples("yaml"))
def test_configs(blocks, folder):
    for block in blocks:
        (path := folder / "config.yaml").write_text(block)
        assert resolve_settings(read_config(path))["study"] == "sleep"


@pytest.mark.parametrize("blocks", [page for page in examples("sh") if "tutorial" not in page.id])
def test_commands(blocks, folder):
    """The long ones as dry runs, with fewer subjects and measures to plan for."""
    for part in (
        "Snakefile",
        "Makefile",
        "pyproject.toml",
        "config",
        "envs",
        "profiles",
        "resources",
        "scripts",
        "workflow",
    ):
        (folder / part).symlink_to(ROOT / part)
    for group in ("LSD", "KET", "PSIL"):
        (files := folder / "data/psychedelics" / group).mkdir(parents=True)
        for name in (
            f"{subject}_{condition}.mat"
            for subject in ("a", "b", "240107_6")
            for condition in (group, "PLA")
        ):
            (files / name).touch()
    (folder / "scans").mkdir()
    for seed, name in enumerate(f"s{n}_{state}" for n in "123" for state in ("placebo", "drug")):
        epochs = mne.EpochsArray(signals(seed), mne.create_info(names(), 200, "eeg"), verbose=False)
        epochs.save(folder / f"scans/{name}-epo.fif")
    for line in dict.fromkeys(line.split("#")[0].strip() for line in "".join(blocks).splitlines()):
        command = shlex.split(line, comments=True)
        if command[0] == "source" or "--report" in command:
            continue  # A report needs a finished run: see test_studies.py.
        long = command[0] in ("make", "snakemake") or command[1] == "run"
        if long:
            command.append("--dry-run")
        if long and command[0] != "make":
            command += ["--quiet", "rules"]
        if long and command[0] != "make" and "--config" not in line:
            command += ["--config", *FEWER_JOBS]
        call(folder, *command)


@pytest.mark.parametrize("blocks", examples("snakefile"))
def test_the_workflow_is_a_module(blocks, tmp_path):
    (small_study(tmp_path) / "Snakefile").write_text(f"config['numit'] = {SMALL!r}\n{blocks[0]}")
    call(tmp_path, "snakemake", "--cores", "2", "results/small/figures/fig04_mmi_differences.png")
    assert len(numit.read_table(tmp_path / MEANS)) == 3 * 2 * 13


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http|table-)([^)#]+)", page.read_text()):
        assert (page.parent / link).exists(), link
