"""A TR in seconds is another way to give the sampling rate."""

import numpy as np
import pytest

from numit import InputError
from numit.cli.main import main
from numit.settings.resolve import resolve_settings


@pytest.mark.parametrize("keys", [{"tr": "3"}, {"tr": 3, "sampling_rate": 0.333}])
def test_later_stages_see_only_the_rate(keys):
    settings = resolve_settings({"preprocessing": keys})
    assert "tr" not in settings["preprocessing"]
    assert settings == resolve_settings({"preprocessing": {"sampling_rate": 1 / 3}})
    assert resolve_settings(settings) == settings


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tr": 2, "sampling_rate": 2}, "means 0.5 Hz, but `sampling_rate` is 2 Hz"),
        ({"tr": 720}, "milliseconds, give 0.72"),
        ({"tr": 0}, "`preprocessing.tr`"),
    ],
)
def test_a_wrong_tr_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        resolve_settings({"preprocessing": keys})


def test_one_recording_is_analysed_at_its_tr(tmp_path, capsys):
    np.save(path := tmp_path / "bold.npy", np.random.default_rng(0).normal(size=(6, 300)))
    command = ["analyse", str(path), "--axes", "channel", "sample", "--regions", "2"]
    assert main([*command, "--subsets", "2", "--nulls", "20", "--tr", "2"]) == 0
    assert "Analysed at 0.5 Hz" in capsys.readouterr().out
    assert main([*command, "--tr", "2", "--sampling-rate", "2"]) == 1
    assert main([*command, "--tr", "0"]) == 1


@pytest.mark.parametrize("fault", ["tr=2000", "sampling_rate=fast"])
def test_check_does_not_blame_the_files_for_a_faulty_rate(tmp_path, monkeypatch, capsys, fault):
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(f"{s}_{c}" for s in "abc" for c in ("rest", "task")):
        np.save(f"{name}.npy", np.random.default_rng(seed).normal(size=(12, 200)))
    config = 'recordings: "{subject}_{condition}.npy"\nbaseline: rest'
    (tmp_path / "config.yaml").write_text(config)
    assert main(["check", "--config", f"preprocessing.{fault}"]) == 1
    output = capsys.readouterr()
    assert output.err.count("Error: ") == 1
    assert "were not read" in output.out
