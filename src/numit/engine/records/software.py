"""What a study was run with."""

import platform
import re
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import metadata


@cache
def read_version(package: str) -> str:
    """Return an installed package's version, or "none"."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "none"


def read_software_versions() -> dict[str, str]:
    """Return the versions of Python, numit, and each package that numit asks for directly."""
    required = (line for line in metadata.requires("numit") or () if "extra ==" not in line)
    packages = ["numit", *sorted(re.split(r"[^\w.-]", line)[0] for line in required)]
    versions = {package: read_version(package) for package in packages}
    return {"python": platform.python_version()} | versions


def describe_software_used(
    installed: Mapping[str, str], recorded: Sequence[Mapping[str, str]]
) -> dict[str, str]:
    """Name each package's recorded versions. Without a record, name the installed version.

    After `--touch`, the results may come from other versions than the installed, or from several.
    """
    used = {}
    for package, version in installed.items():
        versions = {software[package] for software in recorded if package in software}
        used[package] = " and ".join(sorted(versions)) or version
    return used
