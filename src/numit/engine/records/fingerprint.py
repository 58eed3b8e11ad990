"""The code and the packages that a script uses, so that a change reruns just what it affects."""

import hashlib
import platform
import re
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from pathlib import Path

_SOURCE = Path(__file__).resolve().parents[3]
_IMPORT = re.compile(r"^\s*from (numit\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_PACKAGE = re.compile(r"^\s*(?:from|import) (\w+)", re.MULTILINE)
# Those that compute or draw. A new version of the others changes no result.
_COMPUTING = set(
    "dit h5py jinja2 matplotlib mne nibabel numpy pandas pymatreader scipy statsmodels".split()
)
# What these do around a job changes no result either.
_FRAME = ("numit.engine.job",)


def _file(module: str) -> Path:
    return _SOURCE.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _text(path: Path) -> str:
    """With plain line ends, which a checkout on another system would otherwise change."""
    return path.read_text(encoding="utf-8")


@cache
def _imports(path: Path) -> list[str]:
    modules = [
        candidate
        for package, names in _IMPORT.findall(_text(path))
        for candidate in (package, *(f"{package}.{name}" for name in re.findall(r"\w+", names)))
    ]
    return [module for module in modules if module not in _FRAME and _file(module).exists()]


def modules_used(script: Path, *also: str) -> set[str]:
    """The numit modules that a file imports, directly or not, and those that `also` do."""
    used: set[str] = set()
    pending = [*_imports(script), *also]
    while pending:
        if (module := pending.pop()) not in used:
            used.add(module)
            pending += _imports(_file(module))
    return used


@cache
def version_of(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _software(texts: Sequence[str]) -> dict[str, str | None]:
    packages = _COMPUTING.intersection(_PACKAGE.findall("\n".join(texts)))
    return {"python": platform.python_version()} | {p: version_of(p) for p in sorted(packages)}


@cache
def fingerprint(script: Path, *also: str) -> dict[str, object]:
    """A hash of the `code`, and the versions of the `software`."""
    files = [script, *map(_file, sorted(modules_used(script, *also)))]
    folders = {file.parent / name for file in files for name in ("templates", "atlases")}
    templates = {path for folder in folders for path in folder.glob("*")}
    texts = [_text(file) for file in (*files, *sorted(templates))]
    code = hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]
    return {"code": code, "software": _software(texts)}
