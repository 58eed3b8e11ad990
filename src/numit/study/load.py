"""Reading and preprocessing all of one subject's recordings."""

from collections.abc import Mapping
from typing import Any

from numit.errors import collected, refuse
from numit.files.atomic import PathLike
from numit.recordings.preprocess import Prepared, preprocess
from numit.recordings.read import read_recording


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
