"""The imports that jobs share. Only the process that they are forked from imports this module."""

import gc
import os
import pkgutil
import signal
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from numit.engine.forking import PRELOAD_VARIABLE
from numit.engine.internals import IMPORTED_BY_SCRIPTS
from numit.stages.null_cache import fingerprint_nulls
from numit.var.atoms import var_pid
from numit.var.model import VarModel

# Ctrl+C then ends this process and its forks without a traceback.
signal.signal(signal.SIGINT, signal.SIG_DFL)

_FOR_DRAWING = (
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "fontTools.subset",
)
_requested = os.environ.get(PRELOAD_VARIABLE, "").split()
_other_modules = [*IMPORTED_BY_SCRIPTS, "h5py", "scipy.io", "scipy.signal", "pymatreader"]
_skipped_prefixes = [
    "numit._",
    "numit.cli",
    "numit.pid.ccs_kernel",
    "numit.pid.compiling",
    str(__package__),
]
if "plots" in _requested:
    _other_modules += _FOR_DRAWING
else:
    _skipped_prefixes.append("numit.plots")
_modules = pkgutil.walk_packages([str(Path(__file__).parents[1])], "numit.")
_numit_modules = [
    module.name for module in _modules if not module.name.startswith(tuple(_skipped_prefixes))
]

gc.disable()  # Importing makes millions of objects and no garbage.
for name in (*_other_modules, *_numit_modules):
    with suppress(Exception):  # The job that needs it will say what is wrong.
        import_module(name)
import_module("numit.engine.job")
import_module("numit.engine.steps")
fingerprint_nulls()  # Once here, and not in every job that reads the cache.
if "ccs" in _requested:  # This loads its kernel, and leaves its points for the default size.
    var_pid(VarModel([np.eye(10) / 2], np.eye(10)), measure="ccs")
gc.freeze()  # Otherwise each fork's first collection would copy all of these pages.
gc.enable()
