"""Where the workflow lies: inside the package in a wheel, and at the top of a checkout."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled/Snakefile").exists() else _PACKAGE.parents[1]
#: The path of the workflow's Snakefile, for `snakemake --snakefile`, `module` or `include`.
SNAKEFILE = str(ROOT / "Snakefile")
# The user's config, which the commands look for in the working directory.
USER_CONFIG = Path("config.yaml")


def locate_samples(epochs: str | os.PathLike[str]) -> Path:
    """Return the path of the file that holds the clean samples of this epochs.npz."""
    return Path(epochs).with_name("samples.npz")
