"""What a study was run with."""

import platform
import re
from importlib import metadata


def software_versions() -> dict[str, str]:
    """Python, numit, and each package that numit asks for directly."""
    required = (line for line in metadata.requires("numit") or () if "extra ==" not in line)
    names = ["numit", *sorted(re.split(r"[^\w.-]", line)[0] for line in required)]
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
