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

from numit.arrays import Array
from numit.cohort.subject import Run
from numit.errors import collect_problems, refuse
from numit.files import archive
from numit.files.atomic import PathLike
from numit.files.hashes import read_file_state
from numit.files.sources import compute_checksum
from numit.files.tsv import write_tsv
from numit.notes import Kind, collect_kinds, restore_note
from numit.recordings.cleaning.pooling import pool_runs
from numit.recordings.cleaning.preprocess import Prepared, preprocess
from numit.recordings.correlations import correlate_unnamed_channels
from numit.recordings.inference.siblings import Evidence, read_with_siblings
from numit.recordings.read import read_recording
from numit.recordings.recording import Named, Recording
from numit.stages.pieces import Outline, Outlined
from numit.stages.samples import concatenate_epochs, load_samples, save_samples


@lru_cache(maxsize=1)
def _share_evidence(*_settings_and_files: object) -> dict[Run, Evidence]:
    """Return a store for what files show of their axes, the same one while the arguments stay.

    `numit check` loads many subjects in one process, and all consult the same files.
    """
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

    # A file's time of last change shows whether its evidence still holds.
    file_states = tuple(
        (run, read_file_state(str(run.path))[2]) for run in others if run.path.exists()
    )
    evidence = _share_evidence(repr(reading), file_states)
    loaded: dict[str, list[Prepared]] = {condition: [] for condition in runs}
    problems: list[str] = []
    for condition, condition_runs in runs.items():
        for run in condition_runs:
            with collect_problems(problems):
                # In one expression, so that no uncleaned recording is held while the next is read.
                loaded[condition].append(
                    preprocess(read_with_siblings(read, run, others, evidence), **cleaning)
                )
    refuse(problems)
    return loaded


def load_conditions(
    runs: Mapping[str, Sequence[Run]],
    preprocessing: Mapping[str, Any],
    others: Sequence[Run] = (),
    stand_ins: Mapping[Path, Any] | None = None,
) -> dict[str, Prepared]:
    """Read and clean the runs as `load_runs` does, and pool those of each condition."""
    loaded = load_runs(runs, preprocessing, others, stand_ins)
    return {condition: pool_runs(loaded.pop(condition)) for condition in runs}


def parse_runs(described_runs: Iterable[Any], paths: Sequence[str]) -> dict[str, list[Run]]:
    """Return each condition's runs from a rule's parameter.

    There, a run is the number of its file among `paths`, its part, and any further files.
    """
    runs: dict[str, list[Run]] = {}
    for condition, descriptions in described_runs:
        runs[condition] = []
        for file_number, part, *further_files in descriptions:
            further_paths = (path and Path(path) for path in further_files)
            runs[condition].append(Run(Path(paths[file_number]), part, *further_paths))
    return runs


def save_checksums(path: PathLike, recordings: Sequence[str]) -> None:
    """Write a table of the SHA-256 of each recording's file."""
    checksums = [compute_checksum(Path(recording)) for recording in recordings]
    write_tsv(path, {"path": list(recordings), "sha256": checksums})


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
        return load_simulated(parse_runs(runs, paths), preprocessing, simulated_by)
    elsewhere = [Run(Path(path), part) for path, part in others]
    return load_conditions(parse_runs(runs, paths), preprocessing, elsewhere)


def make_epochs(path: PathLike, function: Callable[..., Any], **arguments: Any) -> None:
    """Load a subject with `function`, and save the epochs with the call that makes them again."""
    source = {"function": f"{function.__module__}:{function.__name__}", "arguments": arguments}
    save_epochs(path, function(**arguments), source)


def save_epochs(
    path: PathLike, recordings: Mapping[str, Prepared], source: Mapping[str, Any] | None = None
) -> None:
    """Save a subject's clean recordings.

    With a `source` that makes them again, the samples go in a file of their own.
    """
    samples = concatenate_epochs(recordings)
    arrays: dict[str, Array] = {}
    sample_facts = {}
    if source:
        sample_facts["samples"] = save_samples(path, samples, source)
    else:
        arrays |= _name_samples(samples)

    conditions = {}
    kinds: dict[str, Kind] = {}
    for number, (condition, data) in enumerate(recordings.items()):
        recording = data.recording
        arrays[f"ends{number}"] = np.cumsum([epoch.shape[1] for epoch in recording.epochs])
        correlations = correlate_unnamed_channels(recording)
        if correlations is not None:
            arrays[f"correlations{number}"] = correlations
        fields = vars(recording).copy()
        del fields["epochs"], fields["geometry"]
        noise = data.rounding_noise.tolist()
        conditions[condition] = vars(data) | {"recording": fields, "rounding_noise": noise}
        kinds |= collect_kinds([*recording.notes, *recording.dropped_channels.values()])
    centred = [
        condition for condition, data in recordings.items() if Outline.from_prepared(data).centred
    ]
    facts = {"conditions": conditions, "kinds": kinds, "centred": centred, **sample_facts}
    archive.save(path, "epochs", facts, arrays)


def _name_samples(samples: Sequence[Array]) -> dict[str, Array]:
    """Give each condition's samples the name that they have in an epochs file."""
    return {f"samples{number}": values for number, values in enumerate(samples)}


def _restore_recording(
    stored: Mapping[str, Any], kinds: Mapping[str, str] | None, epochs: Any
) -> Recording:
    """Make a `Recording` of these epochs and of the facts that are `stored` for its condition."""
    fields = dict(stored["recording"])
    fields["notes"] = [restore_note(text, kinds) for text in fields["notes"]]
    dropped = fields["dropped_channels"].items()
    fields["dropped_channels"] = {name: restore_note(text, kinds) for name, text in dropped}
    return Recording(epochs, **fields)


def load_epochs(path: PathLike) -> dict[str, Prepared]:
    """Load a subject's clean recordings by condition. Samples that were freed are made again."""
    facts, arrays = archive.load(path, "epochs")
    if "samples" in facts:
        arrays |= _name_samples(load_samples(path, facts["samples"]))
    recordings = {}
    for number, (condition, stored) in enumerate(facts["conditions"].items()):
        epochs = np.split(arrays[f"samples{number}"], arrays[f"ends{number}"][:-1], axis=1)
        stored["recording"] = _restore_recording(stored, facts.get("kinds"), epochs)
        stored["rounding_noise"] = np.array(stored["rounding_noise"])
        recordings[condition] = Prepared(**stored)
    return recordings


def load_outlines(path: PathLike) -> dict[str, Outlined]:
    """Load all that an epochs file has on each condition, but for the samples."""
    facts, arrays = archive.load(path, "epochs", "ends", "correlations")
    outlines = {}
    for number, (condition, stored) in enumerate(facts["conditions"].items()):
        lengths = tuple(np.diff(arrays[f"ends{number}"], prepend=0).tolist())
        recording = _restore_recording(stored, facts.get("kinds"), ())
        is_centred = condition in facts.get("centred", ())
        n_runs = stored.get("runs", 1)
        outline = Outline(lengths, recording.whole, n_runs, is_centred, recording.source)
        correlations = arrays.get(f"correlations{number}")
        outlines[condition] = Outlined(outline, recording, stored.get("facts", {}), correlations)
    return outlines
