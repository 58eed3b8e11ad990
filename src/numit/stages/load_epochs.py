"""Reading and cleaning a subject's recordings, and keeping their epochs on disk."""

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from pkgutil import resolve_name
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
from numit.recordings.correlations import correlate_unnamed_channels
from numit.recordings.inference.siblings import Evidence, read_among
from numit.recordings.read import read_recording
from numit.recordings.recording import Named, Recording
from numit.stages.pieces import Outline, Outlined
from numit.stages.samples import end_to_end, load_samples, save_samples


@lru_cache(maxsize=1)
def _evidence_of(*_settings_and_files: object) -> dict[Run, Evidence]:
    """`numit check` loads many subjects in one process, and all consult the same files."""
    return {}


def load_runs(
    runs: Mapping[str, Sequence[Run]],
    preprocessing: Mapping[str, Any],
    others: Sequence[Run] = (),
    stand_ins: Mapping[Path, Any] | None = None,
) -> dict[str, list[Prepared]]:
    """Read and clean each condition's runs. `preprocessing` is that section of the settings.

    `others` are the rest of the study, which is read only where a file's axes are in doubt.
    `stand_ins` has what to read in place of some paths, such as data in memory.
    """
    reading = dict(preprocessing)
    cleaning = {key: reading.pop(key) for key in ("target_rate", "resampling", "line_noise")}

    def read(run: Run, **axes: Any) -> Recording:
        source: Any = run.path
        if stand_ins and run.path in stand_ins:
            source = Named(str(run.path), stand_ins[run.path])
            if isinstance(source.data, Recording):
                return replace(source.data, source=source.name)
        return read_recording(source, part=run.part, hypnogram=run.hypnogram, **reading | axes)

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
    runs: Mapping[str, Sequence[Run]],
    preprocessing: Mapping[str, Any],
    others: Sequence[Run] = (),
    stand_ins: Mapping[Path, Any] | None = None,
) -> dict[str, Prepared]:
    """Do as `load_runs`, and pool each condition's runs."""
    loaded = load_runs(runs, preprocessing, others, stand_ins)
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


def load_simulated(
    runs: Mapping[str, Sequence[Run]], preprocessing: Mapping[str, Any], subject: Mapping[str, Any]
) -> dict[str, Prepared]:
    """Simulate a subject's files anew, and load them as if they lay at the paths of its `runs`."""
    paths = [run.path for (run,) in runs.values()]
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.mat") for number in range(len(paths))]
        # By name, so that an edit to the simulation does not rerun real recordings.
        resolve_name("numit.cohort.simulate:simulate_files")(files, **subject)
        return load_conditions(runs, preprocessing, (), dict(zip(paths, files, strict=True)))


def from_files(
    runs: Iterable[Any],
    paths: Sequence[str],
    preprocessing: Mapping[str, Any],
    others: Sequence[Any],
    simulated_by: Mapping[str, Any] | None,
) -> dict[str, Prepared]:
    """Load a subject from a rule's parameters. Stored files name this function, so it must stay."""
    if simulated_by and not all(map(os.path.exists, paths)):  # Simulated files are temporary.
        return load_simulated(as_runs(runs, paths), preprocessing, simulated_by)
    elsewhere = [Run(Path(path), part) for path, part in others]
    return load_conditions(as_runs(runs, paths), preprocessing, elsewhere)


def make_epochs(path: PathLike, function: Callable[..., Any], **arguments: Any) -> None:
    source = {"function": f"{function.__module__}:{function.__name__}", "arguments": arguments}
    save_epochs(path, function(**arguments), source)


def save_epochs(
    path: PathLike, recordings: Mapping[str, Prepared], source: Mapping[str, Any] | None = None
) -> None:
    """With a `source` that makes them again, the samples go in a file of their own."""
    facts, samples = {}, end_to_end(recordings)
    apart = {"samples": save_samples(path, samples, source)} if source else {}
    arrays = {} if source else {f"samples{number}": own for number, own in enumerate(samples)}
    kinds: dict[str, Kind] = {}
    for number, (condition, data) in enumerate(recordings.items()):
        recording = vars(data.recording).copy()
        epochs, _ = recording.pop("epochs"), recording.pop("geometry")
        arrays[f"ends{number}"] = np.cumsum([epoch.shape[1] for epoch in epochs])
        if (correlations := correlate_unnamed_channels(data.recording)) is not None:
            arrays[f"correlations{number}"] = correlations
        noise = data.rounding_noise.tolist()
        facts[condition] = vars(data) | {"recording": recording, "rounding_noise": noise}
        kinds |= kinds_by_text([*recording["notes"], *recording["dropped_channels"].values()])
    centred = [condition for condition, data in recordings.items() if Outline.of(data).centred]
    archive.save(
        path, "epochs", {"conditions": facts, "kinds": kinds, "centred": centred} | apart, arrays
    )


def _described(data: Mapping[str, Any], kinds: Mapping[str, str] | None, epochs: Any) -> Recording:
    fields = dict(data["recording"])
    fields["notes"] = [restored(text, kinds) for text in fields["notes"]]
    dropped = fields["dropped_channels"].items()
    fields["dropped_channels"] = {name: restored(text, kinds) for name, text in dropped}
    return Recording(epochs, **fields)


def load_epochs(path: PathLike) -> dict[str, Prepared]:
    facts, arrays = archive.load(path, "epochs")
    if "samples" in facts:
        arrays |= {f"samples{n}": own for n, own in enumerate(load_samples(path, facts["samples"]))}
    recordings = {}
    for number, (condition, data) in enumerate(facts["conditions"].items()):
        epochs = np.split(arrays[f"samples{number}"], arrays[f"ends{number}"][:-1], axis=1)
        data["recording"] = _described(data, facts.get("kinds"), epochs)
        data["rounding_noise"] = np.array(data["rounding_noise"])
        recordings[condition] = Prepared(**data)
    return recordings


def load_outlines(path: PathLike) -> dict[str, Outlined]:
    """Each condition without its samples."""
    facts, arrays = archive.load(path, "epochs", "ends", "correlations")
    found = {}
    for number, (condition, data) in enumerate(facts["conditions"].items()):
        lengths = tuple(np.diff(arrays[f"ends{number}"], prepend=0).tolist())
        recording, centred = (
            _described(data, facts.get("kinds"), ()),
            condition in facts.get("centred", ()),
        )
        outline = Outline(lengths, recording.whole, data.get("runs", 1), centred, recording.source)
        correlations = arrays.get(f"correlations{number}")
        found[condition] = Outlined(outline, recording, data.get("facts", {}), correlations)
    return found
