"""Where the workflow lies: inside the package in a wheel, and at the top of a checkout."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled/Snakefile").exists() else _PACKAGE.parents[1]
SNAKEFILE = str(ROOT / "Snakefile")
OWN_CONFIG = Path("config.yaml")


def samples_beside(epochs: str | os.PathLike[str]) -> Path:
    return Path(epochs).with_name("samples.npz")
