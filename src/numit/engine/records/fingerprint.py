"""The code and the packages that a script uses, so that a change reruns just what it affects."""

import ast
import platform
import re
from functools import cache
from hashlib import sha256
from pathlib import Path

from numit.engine.records.bare_code import strip_prose
from numit.engine.records.software import read_version
from numit.locations import ROOT

_SOURCE = Path(__file__).resolve().parents[3]
_IMPORT = re.compile(r"^\s*from (numit\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_PACKAGE = re.compile(r"^\s*(?:from|import) (\w+)", re.MULTILINE)
# The packages that compute or draw. A new version of the others changes no result.
_COMPUTING_PACKAGES = set("dit h5py jinja2 matplotlib mne nibabel nilearn numpy pandas".split())
_COMPUTING_PACKAGES |= {"numba", "pymatreader", "scipy", "statsmodels"}
# What these modules do around a job changes no result either.
_FRAME_MODULES = ("numit.engine.job", "numit.engine.steps", "numit.migrate")


@cache
def _locate_module(module: str) -> Path:
    return _SOURCE.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _read_code(path: Path) -> str:
    """Read a file with plain line ends, and Python without its comments and docstrings."""
    text = path.read_text(encoding="utf-8")
    return strip_prose(text) if path.suffix == ".py" else text


@cache
def _find_imports(path: Path) -> list[str]:
    """Return the numit modules that a file imports directly."""
    candidates = []
    for package, names in _IMPORT.findall(_read_code(path)):
        candidates.append(package)
        # An imported name may itself be a module.
        candidates += [f"{package}.{name}" for name in re.findall(r"\w+", names)]
    return [
        module
        for module in candidates
        if module not in _FRAME_MODULES and _locate_module(module).exists()
    ]


def find_used_modules(script: Path, *functions: str) -> set[str]:
    """Return the numit modules that a file imports, directly or not.

    The modules of `functions`, each given as "module:name", count as imported too.
    """
    used: set[str] = set()
    pending = [*_find_imports(script), *(name.partition(":")[0] for name in functions)]
    while pending:
        module = pending.pop()
        if module not in used:
            used.add(module)
            pending += _find_imports(_locate_module(module))
    return used


@cache
def _list_resources(package_folder: Path) -> list[Path]:
    """List a package's templates and atlases, without the README beside them."""
    files = [*package_folder.glob("templates/**/*"), *package_folder.glob("atlases/**/*")]
    return [path for path in files if path.is_file() and path.suffix != ".md"]


@cache
def _find_computing_packages(path: Path) -> set[str]:
    return _COMPUTING_PACKAGES.intersection(_PACKAGE.findall(_read_code(path)))


@cache
def _hash_code(path: Path) -> tuple[str, str]:
    """Return the name by which a record knows a file, and the hash of its code."""
    return f"{path.parent.name}/{path.name}", sha256(_read_code(path).encode()).hexdigest()[:10]


@cache
def fingerprint_file(path: Path, *functions: str) -> dict[str, dict[str, str]]:
    """Return a hash of each file of `code` that this one uses, and the versions of the `software`.

    `functions` are those that the file calls by name, as "module:name".
    """
    files = [path, *map(_locate_module, sorted(find_used_modules(path, *functions)))]
    folders = {file.parent for file in files}
    files += sorted(path for folder in folders for path in _list_resources(folder))
    code = dict(map(_hash_code, files))

    packages = {package for file in files for package in _find_computing_packages(file)}
    software = {"python": platform.python_version()}
    for package in sorted(packages):
        software[package] = read_version(package)
    return {"code": code, "software": software}


def fingerprint_script(script: str, *functions: str) -> dict[str, dict[str, str]]:
    """Return the fingerprint of a script in scripts/, for its rule's parameter `code`.

    `functions` are those that the script calls by name, as "module:name".
    """
    return fingerprint_file(ROOT / "scripts" / f"{script}.py", *functions)


@cache
def _parse_chain() -> ast.Module:
    return ast.parse(_read_code(_SOURCE / "numit/chain.py"))


@cache
def fingerprint_step(step: str) -> dict[str, dict[str, str]]:
    """Return the fingerprint of one step of chain.py: of its own code, and of what that uses."""
    tree = _parse_chain()
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    imports = (node for node in tree.body if isinstance(node, ast.ImportFrom))
    modules = {alias.name: str(node.module) for node in imports for alias in node.names}
    used, pending = set(), [step]
    while pending:
        name = pending.pop()
        if name in functions and name not in used:
            pending += [node.id for node in ast.walk(functions[name]) if isinstance(node, ast.Name)]
        used.add(name)
    called = (modules[name] for name in used if modules.get(name, "").startswith("numit."))
    fingerprint = fingerprint_file(ROOT / "scripts/step.py", *sorted(set(called)))
    code = "".join(ast.unparse(functions[name]) for name in sorted(used & set(functions)))
    chain = {"numit/chain.py": sha256(code.encode()).hexdigest()[:10]}
    return fingerprint | {"code": fingerprint["code"] | chain}
