"""A hash of the library code that a script uses, so that an edit reruns just what it affects."""

import hashlib
import re
from functools import cache
from pathlib import Path

_SOURCE = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^\s*from (numit\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def _file(module: str) -> Path:
    return _SOURCE.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _imports(path: Path) -> list[str]:
    found = _IMPORT.findall(path.read_text(encoding="utf-8"))
    modules = [
        candidate
        for package, names in found
        for candidate in (package, *(f"{package}.{name}" for name in re.findall(r"\w+", names)))
    ]
    return [module for module in modules if _file(module).exists()]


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
def fingerprint(script: Path, *also: str) -> str:
    files = [script, *map(_file, sorted(modules_used(script, *also)))]
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()[:16]
