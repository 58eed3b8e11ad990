"""The code and the packages that a script uses, so that a change reruns just what it affects."""

import platform
import re
from functools import cache
from hashlib import sha256
from importlib import metadata
from pathlib import Path

from numit.engine.records.bare_code import strip_prose
from numit.locations import ROOT

_SOURCE = Path(__file__).resolve().parents[3]
_IMPORT = re.compile(r"^\s*from (numit\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_PACKAGE = re.compile(r"^\s*(?:from|import) (\w+)", re.MULTILINE)
# Those that compute or draw. A new version of the others changes no result.
_COMPUTING = set("dit h5py jinja2 matplotlib mne nibabel nilearn numpy pandas".split())
_COMPUTING |= {"numba", "pymatreader", "scipy", "statsmodels"}
# What these do around a job changes no result either.
_FRAME = ("numit.engine.job",)


@cache
def _file(module: str) -> Path:
    return _SOURCE.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _text(path: Path) -> str:
    """Read a file with plain line ends, and Python without its comments and docstrings."""
    text = path.read_text(encoding="utf-8")
    return strip_prose(text) if path.suffix == ".py" else text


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
    pending = [*_imports(script), *(name.partition(":")[0] for name in also)]
    while pending:
        if (module := pending.pop()) not in used:
            used.add(module)
            pending += _imports(_file(module))
    return used


@cache
def _version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "none"


def _is_read(path: Path) -> bool:
    """Tell a template or an atlas from the README beside it."""
    return path.is_file() and path.suffix != ".md"


@cache
def fingerprint(path: Path, *also: str) -> dict[str, dict[str, str]]:
    """A hash of each file of `code` that this one uses, and the versions of the `software`."""
    files = [path, *map(_file, sorted(modules_used(path, *also)))]
    folders = {file.parent / name for file in files for name in ("templates", "atlases")}
    files += sorted(file for folder in folders for file in folder.rglob("*") if _is_read(file))
    packages = _COMPUTING.intersection(_PACKAGE.findall("\n".join(map(_text, files))))
    code = {f"{f.parent.name}/{f.name}": sha256(_text(f).encode()).hexdigest()[:10] for f in files}
    software = {"python": platform.python_version()} | {p: _version_of(p) for p in sorted(packages)}
    return {"code": code, "software": software}


def code_of(script: str, *also: str) -> dict[str, dict[str, str]]:
    """A rule's parameter. `also` are functions that its script calls by name, as "module:name"."""
    return fingerprint(ROOT / "scripts" / f"{script}.py", *also)
