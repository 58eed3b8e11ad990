"""One subject's clean epochs on disk, in single precision."""

from collections.abc import Mapping

import numpy as np

from numit.files import archive
from numit.files.atomic import PathLike
from numit.recordings.preprocess import Prepared
from numit.recordings.recording import Recording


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
