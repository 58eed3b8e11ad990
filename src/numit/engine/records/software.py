"""What a study was run with."""

import platform
import re
from collections.abc import Mapping, Sequence
from importlib import metadata


def software_versions() -> dict[str, str]:
    """Python, numit, and each package that numit asks for directly."""
    required = (line for line in metadata.requires("numit") or () if "extra ==" not in line)
    names = ["numit", *sorted(re.split(r"[^\w.-]", line)[0] for line in required)]
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}


def software_that_computed(
    installed: Mapping[str, str], recorded: Mapping[str, Sequence[str]]
) -> dict[str, str]:
    """After `--touch`, the results may come from other versions than the installed, or several."""
    return {name: " and ".join(recorded.get(name, [own])) for name, own in installed.items()}
