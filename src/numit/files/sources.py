"""The files that make up one recording, and their checksum."""

import hashlib
import re
import struct
from pathlib import Path

from numit.files.hashes import sha256_of

# The ending of each header, and of the files of bare data that belong to it.
_COMPANIONS = {
    ".vhdr": (".eeg", ".vmrk"),
    ".set": (".fdt",),
    ".mat": (".dat",),
    ".netts": (".netcc",),
}
_FIF_ROLE, _FIF_NAME, _FIF_NEXT = 115, 118, 2


def brainvision_files(header: Path) -> dict[str, tuple[Path, Path]]:
    """For DataFile and MarkerFile: the file that the header states, and the one to read.

    People rename the three files and not what is in them, so one of the header's own name wins.
    """
    files = {}
    for key in ("DataFile", "MarkerFile"):
        if line := re.search(rf"(?im)^{key} *= *(\S[^\r\n]*)".encode(), header.read_bytes()):
            name = line[1].decode(errors="replace").strip().replace("$b", header.stem)
            stated = header.parent / name.replace("\\", "/")
            own = header.with_suffix(stated.suffix)
            files[key] = stated, own if own.exists() else stated
    return files


def _next_part(path: Path) -> Path | None:
    """The file that a FIF file says it continues in."""
    role = None
    with path.open("rb") as file:
        while len(tag := file.read(16)) == 16:
            kind, _, size, _ = struct.unpack(">iiIi", tag)
            if kind == _FIF_ROLE:
                role = int.from_bytes(file.read(size))
            elif kind == _FIF_NAME and role == _FIF_NEXT:
                name = file.read(size).decode(errors="replace").replace("\\", "/")
                return path.with_name(name.rpartition("/")[2])
            else:
                file.seek(size, 1)
    return None


def _later_parts(path: Path) -> list[Path]:
    # Reading through every file would slow the planning, so the names have to suggest parts.
    second = re.sub(r"(split-0*)1(?!\d)", r"\g<1>2", path.name)
    if not path.with_name(second if second != path.name else f"{path.stem}-1.fif").exists():
        return []
    parts = [path]
    while (part := _next_part(parts[-1])) and part.exists() and part not in parts:
        parts.append(part)
    return parts[1:]


def _entities(name: str) -> set[str]:
    return {piece for piece in name.partition(".")[0].split("_") if "-" in piece}


def sidecars(path: Path, ending: str, ignoring: str = "") -> list[Path]:
    """The BIDS files that apply to a recording, the nearest first. ".json" takes its own suffix."""
    if not path.name.startswith("sub-"):
        return []
    if ending == ".json":
        ending = f"_{path.name.partition('.')[0].rpartition('_')[2]}.json"
    found, folder = [], path.parent
    while True:
        own = (
            file
            for file in folder.glob(f"*{ending}")
            if _entities(file.name) - {ignoring} <= _entities(path.name) and file != path
        )
        found += sorted(own, key=lambda file: -len(_entities(file.name)))
        inside = (folder.name, folder.parent.name)
        if not any(name.startswith(("sub-", "ses-")) for name in inside):
            return found
        folder = folder.parent


def confounds_files(path: Path) -> list[Path]:
    """fMRIPrep's, under today's name or the older one."""
    endings = "_desc-confounds_timeseries.tsv", "_desc-confounds_regressors.tsv"
    return [file for ending in endings for file in sidecars(path, ending, "desc-confounds")]


def atlas_table(image: Path) -> Path:
    """Where BIDS has the names of an atlas's regions."""
    return image.with_name(image.name.removesuffix(".gz")).with_suffix(".tsv")


def brainstorm_channel_file(path: Path) -> list[Path]:
    found = list(path.parent.glob("channel*.mat")) if path.name.startswith("data") else []
    return found if len(found) == 1 else []


def brainstorm_study_file(path: Path) -> list[Path]:
    """It lists the trials of its folder that were marked bad."""
    study = path.with_name("brainstormstudy.mat")
    return [study] if path.suffix == ".mat" and path != study and study.exists() else []


def main_file(path: Path) -> Path:
    """The header that belongs to a file of bare data, or the first part of a split file."""
    headers = (end for end, companions in _COMPANIONS.items() if path.suffix.lower() in companions)
    candidates = [path.with_suffix(end) for end in headers]
    name = re.sub(r"-\d+\.fif$", ".fif", re.sub(r"(split-0*)\d(?!\d)", r"\g<1>1", path.name))
    if path.suffix == ".fif" and name != path.name and (first := path.with_name(name)).exists():
        candidates += [first] * (path in _later_parts(first))
    return next((candidate for candidate in candidates if candidate.exists()), path)


def data_files(path: Path) -> list[Path]:
    """The file and those beside it that hold its data, or all files of a folder such as CTF's."""
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    path = main_file(path)
    others = [path.with_suffix(end) for end in _COMPANIONS.get(path.suffix.lower(), ())]
    if path.suffix.lower() == ".vhdr" and path.exists():
        others = [used for _, used in brainvision_files(path).values()]
    if path.suffix == ".fif" and path.exists():
        others = _later_parts(path)
    return [path, *(file for file in others if file.exists())]


def source_files(path: Path) -> list[Path]:
    """Every file that reading the recording depends on."""
    endings = "_channels.tsv", "_events.tsv", "_outliers.tsv", ".json"
    described = [file for ending in endings for file in sidecars(path, ending)]
    described += [*confounds_files(path), *brainstorm_channel_file(path)]
    return [*data_files(path), *described, *brainstorm_study_file(path)]


def checksum(path: Path) -> str:
    """SHA-256 of the data files' bytes, one after another."""
    if len(sources := data_files(path)) == 1:
        return sha256_of(str(sources[0]))  # The job's record has hashed it already.
    digest = hashlib.sha256()
    for source in sources:
        with source.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()
