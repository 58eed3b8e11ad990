"""The files that make up one recording, and their checksum."""

import hashlib
from pathlib import Path

_COMPANIONS = {".vhdr": (".eeg", ".vmrk"), ".set": (".fdt",)}


def main_file(path: Path) -> Path:
    """The header that belongs to a file of bare data, if it lies beside it."""
    headers = (end for end, companions in _COMPANIONS.items() if path.suffix.lower() in companions)
    return next((path.with_suffix(end) for end in headers if path.with_suffix(end).exists()), path)


def source_files(path: Path) -> list[Path]:
    """The file and those beside it that hold its data, or all files of a folder such as CTF's."""
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    path = main_file(path)
    companions = (path.with_suffix(end) for end in _COMPANIONS.get(path.suffix.lower(), ()))
    return [path, *(file for file in companions if file.exists())]


def checksum(path: Path) -> str:
    """SHA-256 of the source files' bytes, one after another."""
    digest = hashlib.sha256()
    for source in source_files(path):
        with source.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()
