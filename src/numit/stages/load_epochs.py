"""Reading and cleaning a subject's recordings, and keeping their epochs on disk."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from numit.cohort.subject import Run
from numit.errors import collected, refuse
from numit.files import archive
from numit.files.atomic import PathLike
from numit.files.hashes import state_of
from numit.files.sources import checksum
from numit.files.tsv import write_tsv
from numit.notes import Kind, kinds_by_text, restored
from numit.recordings.cleaning.pooling import pooled
from numit.recordings.cleaning.preprocess import Prepared, preprocess
from numit.recordings.inference.siblings import Evidence, read_among
from numit.recordings.read import read_recording
from numit.recordings.recording import Recording
from numit.stages.pieces import Outline


@lru_cache(maxsize=1)
def _evidence_of(*_settings_and_files: object) -> dict[Run, Evidence]:
    """`numit check` loads many subjects in one process, and all consult the same files."""
    return {}


def load_runs(
    runs: Mapping[str, Sequence[Run]], preprocessing: Mapping[str, Any], others: Sequence[Run] = ()
) -> dict[str, list[Prepared]]:
    """`runs` are by condition, and `preprocessing` is that section of the settings.

    `others` are the rest of the study, which is read only where a file's axes are in doubt.
    """
    reading = dict(preprocessing)
    cleaning = {key: reading.pop(key) for key in ("target_rate", "resampling", "line_noise")}

    def read(run: Run, **axes: Any) -> Recording:
        return read_recording(run.path, part=run.part, hypnogram=run.hypnogram, **reading | axes)

    known = _evidence_of(
        repr(reading), tuple((r, state_of(str(r.path))[2]) for r in others if r.path.exists())
    )
    loaded: dict[str, list[Prepared]] = {condition: [] for condition in runs}
    problems: list[str] = []
    for condition, own in runs.items():
        for run in own:
            with collected(problems):
                loaded[condition].append(
                    preprocess(read_among(read, run, others, known), **cleaning)
                )
    refuse(problems)
    return loaded


def load_conditions(
    runs: Mapping[str, Sequence[Run]], preprocessing: Mapping[str, Any], others: Sequence[Run] = ()
) -> dict[str, Prepared]:
    loaded = load_runs(runs, preprocessing, others)
    return {condition: pooled(loaded.pop(condition)) for condition in runs}


def as_runs(described: Iterable[Any], paths: Sequence[str]) -> dict[str, list[Run]]:
    """From a rule's parameter, where a run is its file's number, its part and further files."""
    return {
        condition: [
            Run(Path(paths[file]), part, *(path and Path(path) for path in further))
            for file, part, *further in own
        ]
        for condition, own in described
    }


def save_checksums(path: PathLike, recordings: Sequence[str]) -> None:
    write_tsv(
        path, {"path": list(recordings), "sha256": [checksum(Path(own)) for own in recordings]}
    )


def save_epochs(path: PathLike, recordings: Mapping[str, Prepared]) -> None:
    facts, arrays = {}, {}
    kinds: dict[str, Kind] = {}
    for number, (condition, data) in enumerate(recordings.items()):
        recording = vars(data.recording).copy()
        epochs, _ = recording.pop("epochs"), recording.pop("geometry")
        arrays[f"samples{number}"] = np.concatenate(epochs, axis=1, dtype=np.float32)
        arrays[f"ends{number}"] = np.cumsum([epoch.shape[1] for epoch in epochs])
        noise = data.rounding_noise.tolist()
        facts[condition] = vars(data) | {"recording": recording, "rounding_noise": noise}
        kinds |= kinds_by_text([*recording["notes"], *recording["dropped_channels"].values()])
    centred = [condition for condition, data in recordings.items() if Outline.of(data).centred]
    archive.save(path, "epochs", {"conditions": facts, "kinds": kinds, "centred": centred}, arrays)


def load_epochs(path: PathLike) -> dict[str, Prepared]:
    facts, arrays = archive.load(path, "epochs")
    recordings = {}
    for number, (condition, data) in enumerate(facts["conditions"].items()):
        epochs = np.split(arrays[f"samples{number}"], arrays[f"ends{number}"][:-1], axis=1)
        fields, kinds = data["recording"], facts.get("kinds")
        fields["notes"] = [restored(text, kinds) for text in fields["notes"]]
        dropped = fields["dropped_channels"].items()
        fields["dropped_channels"] = {name: restored(text, kinds) for name, text in dropped}
        data["recording"] = Recording(epochs, **fields)
        data["rounding_noise"] = np.array(data["rounding_noise"])
        recordings[condition] = Prepared(**data)
    return recordings


def load_outlines(path: PathLike) -> dict[str, tuple[Outline, dict[str, Any]]]:
    """Each condition's pieces, and its `Recording`'s fields and `facts` without the samples."""
    facts, arrays = archive.load(path, "epochs", only="ends")
    found = {}
    for number, (condition, data) in enumerate(facts["conditions"].items()):
        lengths, fields = np.diff(arrays[f"ends{number}"], prepend=0).tolist(), data["recording"]
        fields["facts"] = data.get("facts", {})
        kind = (
            fields.get("whole", False),
            data.get("runs", 1),
            condition in facts.get("centred", ()),
        )
        found[condition] = Outline(tuple(lengths), *kind, fields["source"]), fields
    return found
