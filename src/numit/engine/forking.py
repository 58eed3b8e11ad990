"""Starting local jobs as forks of one process that has already imported what they need.

Importing takes longer than most jobs' work. Each job is still a process of its own.
"""

import atexit
import multiprocessing
import os
import runpy
import sys
import threading
from importlib.machinery import ModuleSpec
from multiprocessing import connection, forkserver
from pathlib import Path
from subprocess import CalledProcessError
from typing import Any
from unittest import mock

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")}
# A fork starts without free memory. These keep what it frees, and fetch more in large pages.
_MALLOC = f"mmap_threshold={2**25} trim_threshold={2**28} top_pad={2**24} hugetlb=1".split()
# Starting one process looks at the exit status of all, which only one thread may read.
_STATUS = threading.Lock()


def _run_forked(script: str) -> None:
    process = multiprocessing.get_context("forkserver").Process(
        target=runpy.run_path, args=(script,), kwargs={"run_name": "__main__"}
    )
    with _STATUS:
        process.start()
    connection.wait([process.sentinel])
    with _STATUS:
        process.join()
        status = process.exitcode
        process.close()
    if status:
        raise CalledProcessError(status, script)


def _start_server() -> bool:
    # A fork would otherwise import the command that started Snakemake, unless it is a module.
    main = sys.modules["__main__"]
    main.__spec__ = main.__spec__ or ModuleSpec("__main__", None)
    forkserver.set_forkserver_preload(["numit.engine.preload"])
    tunables = os.environ.get("GLIBC_TUNABLES") or ":".join(f"glibc.malloc.{m}" for m in _MALLOC)
    try:
        with mock.patch.dict(os.environ, _ONE_THREAD, GLIBC_TUNABLES=tunables):
            forkserver.ensure_running()
    except OSError:  # As where the temporary folder's path is too long for a socket.
        return False
    # Waiting for its end makes the jobs' CPU time count as Snakemake's, as it otherwise does.
    atexit.register(getattr(vars(forkserver)["_forkserver"], "_stop", bool))
    return True


def fork_jobs(scripts: Path) -> None:
    """From now on, fork the jobs of these scripts that need no environment of their own."""
    from snakemake.script import PythonScript

    # Elsewhere, forking is missing, or unsafe once the system's BLAS is loaded.
    if sys.platform != "linux" or not _start_server():
        return
    plain = PythonScript.execute_script

    def execute_script(script: Any, fname: str, edit: bool = False) -> None:
        own = script.conda_env, script.container_img, script.env_modules, script.shadow_dir
        is_ours = script.is_local and Path(script.local_path).parent.resolve() == scripts
        if is_ours and script.threads == 1 and not (any(own) or script.bench_record):
            _run_forked(fname)
        else:
            plain(script, fname, edit)

    PythonScript.execute_script = execute_script
