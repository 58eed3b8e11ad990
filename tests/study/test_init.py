"""`numit init --recordings` leads from a folder to a study that passes its check."""

import pytest
from running import add_subject

from numit.cli.main import main
from numit.cohort.guess import roles_in
from numit.settings.resolve import resolve
from numit.settings.text import read_config


@pytest.mark.parametrize(
    ("names", "last"),
    [
        (
            [f"Subject0{s}_{c}" for s in range(4) for c in "12"],
            {"subject": "Subject03", "condition": "2"},
        ),
        (
            [f"{c}/s{s}-eeg" for c in ("pla", "lsd") for s in range(3)],
            {"subject": "s2-eeg", "condition": "lsd"},
        ),
        (
            [
                f"{g}/{g[0]}{s}_{c}_run{r}"
                for g in ("ctrl", "pat")
                for s in "12"
                for c in "ab"
                for r in "12"
            ],
            {"group": "pat", "subject": "p2", "condition": "b", "run": "run2"},
        ),
        ([f"s{s}-{c}" for s in "123" for c in "abcd"], {"subject": "s3", "condition": "d"}),
        (["a_b", "c", "d/e"], {}),
    ],
)
def test_what_varies_in_the_names(names, last):
    assert {role: own[-1] for role, own in roles_in(names).items()} == last


def test_from_a_folder_to_a_checked_study(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for number in range(3):
        add_subject(tmp_path, number)
    for path in tmp_path.glob("data/*_b.npz"):
        path.rename(str(path).replace("_b.", "_Placebo."))
    (tmp_path / "data/notes.txt").write_text("none")
    assert main(["init"]) == main(["init", "--recordings", "data"]) == 0
    assert "Left out, as unlike the rest: 'notes.txt'" in capsys.readouterr().out
    assert resolve(read_config(tmp_path / "config.yaml"))["baseline"] == "Placebo"
    assert main(["check", "--config", "subsets.regions=4"]) == 0
    assert "in 6 recordings" in capsys.readouterr().out
    assert main(["init", "--recordings", "data"]) == 1


def test_a_bids_folder_needs_no_sheet_and_an_unknown_baseline_is_asked_for(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "bids/sub-01/eeg").mkdir(parents=True)
    for task in ("open", "closed"):
        (folder / f"sub-01_task-{task}_eeg.edf").touch()
    assert main(["init", "--recordings", "bids"]) == 0
    assert "set `baseline` to one of 'closed', 'open'" in capsys.readouterr().out
    assert resolve(read_config(tmp_path / "config.yaml"))["bids"]["condition"] == "task"
