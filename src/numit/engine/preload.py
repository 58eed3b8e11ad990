"""Imported by the process that jobs are forked from, and by nothing else."""

import gc
import pkgutil
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from numit.engine.internals import IMPORTED_BY_SCRIPTS
from numit.var.atoms import var_pid
from numit.var.model import VarModel

_OTHERS = (
    *(*IMPORTED_BY_SCRIPTS, "scipy.io", "scipy.signal", "pymatreader"),
    *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf", "fontTools.subset"),
)
_OURS = (found.name for found in pkgutil.walk_packages([str(Path(__file__).parents[1])], "numit."))

for name in (
    *_OTHERS,
    *(name for name in _OURS if not name.startswith(("numit._", "numit.cli", __package__))),
):
    with suppress(Exception):  # The job that needs it will say what is wrong.
        import_module(name)
import_module("numit.engine.job")
# This leaves CCS's points for the default size in their cache.
var_pid(VarModel([np.eye(10) / 2], np.eye(10)), measure="ccs")
gc.freeze()  # Or each fork's first collection would copy all of these pages.
