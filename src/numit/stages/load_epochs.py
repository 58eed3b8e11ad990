"""Reading and cleaning a subject's recordings, and keeping their epochs on disk."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from numit.errors import collected, refuse
from numit.files import archive
from numit.files.atomic import PathLike
from numit.recordings.preprocess import Prepared, preprocess
from numit.recordings.read import read_recording
from numit.recordings.recording import Recording


def load_conditions(
    paths: Mapping[str, PathLike], preprocessing: Mapping[str, Any]
) -> dict[str, Prepared]:
    """`preprocessing` is that section of the settings."""
    reading = dict(preprocessing)
    cleaning = {key: reading.pop(key) for key in ("target_rate", "resampling", "line_noise")}
    recordings = {}
    problems: list[str] = []
    for condition, path in paths.items():
        with collected(problems):
            recordings[condition] = preprocess(read_recording(path, **reading), **cleaning)
    refuse(problems)
    return recordings


def save_epochs(path: PathLike, recordings: Mapping[str, Prepared]) -> None:
    facts, arrays = {}, {}
    for number, (condition, data) in enumerate(recordings.items()):
        recording = vars(data.recording).copy()
        epochs = recording.pop("epochs")
        arrays[f"samples{number}"] = np.concatenate(epochs, axis=1, dtype=np.float32)
        arrays[f"ends{number}"] = np.cumsum([epoch.shape[1] for epoch in epochs])
        noise = data.rounding_noise.tolist()
        facts[condition] = vars(data) | {"recording": recording, "rounding_noise": noise}
    archive.save(path, "epochs", {"conditions": facts}, arrays)


def load_epochs(path: PathLike) -> dict[str, Prepared]:
    facts, arrays = archive.load(path, "epochs")
    recordings = {}
    for number, (condition, data) in enumerate(facts["conditions"].items()):
        epochs = np.split(arrays[f"samples{number}"], arrays[f"ends{number}"][:-1], axis=1)
        data["recording"] = Recording(epochs, **data["recording"])
        data["rounding_noise"] = np.array(data["rounding_noise"])
        recordings[condition] = Prepared(**data)
    return recordings
