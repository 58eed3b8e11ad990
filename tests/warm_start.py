"""Starting commands, and their jobs, as forks of one process that has done all their imports.

The tests start Snakemake some two hundred times, and importing takes longer than most runs work.
Each command and each job is still a process of its own. Its PDFs get matplotlib's simpler fonts,
since embedding TrueType is a quarter of a small figure's time.

`running.started`, a program given by its path, a call with another numit or PATH,
`make test-plain` and `make test-slurm` start everything as a user does.
"""

import atexit
import gc
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import traceback
from functools import cache, partial
from importlib import import_module
from multiprocessing.connection import Client, Listener
from pathlib import Path

from numit.engine.forking import GLIBC_TUNABLES, PRELOAD_VARIABLE

TIMEOUT_SECONDS = 900
SHARED_IMPORTS = (
    *("numit.engine.preload", "numit.engine.run", "numit.catalogue.targets"),
    *("numit.cli.main", "numit.cli.run_command", "numit.cli.check"),
    *("smart_open", "nbformat", "nilearn.plotting", "mne.channels.montage"),
)


@cache
def start_server():
    """Start the server, and return its address once it listens."""
    folder = tempfile.TemporaryDirectory()  # Only this user can enter it.
    address = f"{folder.name}/socket"
    server = subprocess.Popen(
        [sys.executable, "-P", __file__, address],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        env=os.environ | {PRELOAD_VARIABLE: "plots ccs", "GLIBC_TUNABLES": GLIBC_TUNABLES},
    )
    atexit.register(folder.cleanup)
    atexit.register(server.terminate)
    server.stdout.readline()
    return address


def run_script(address, output, arguments, folder, environment):
    """Have the server run a Python script, and return its exit status."""
    with Client(address) as connection:
        connection.send((output, arguments, str(folder), dict(environment)))
        try:
            return connection.recv()
        except EOFError:  # It was killed.
            return 1


def run_warm(command, folder, environment):
    """Run `python` on a script, or a command of its environment. Return the status and output."""
    program, *options = command
    script = [] if program == "python" else [str(Path(sys.executable).with_name(program))]
    arguments = [*script, *options]
    with tempfile.NamedTemporaryFile("r") as output:
        status = run_script(start_server(), output.name, arguments, folder, environment)
        return status, output.read()


def run_job(address, output, script):
    """Stand in for numit's `run_forked`, which would start a server of its own for each run."""
    if status := run_script(address, output, [script], Path.cwd(), os.environ):
        raise subprocess.CalledProcessError(status, script)
    return True


def forget_versions():
    from numit.engine.records import fingerprint, software

    for cached in (
        software.read_version,
        fingerprint.fingerprint_file,
        fingerprint.fingerprint_step,
    ):
        cached.cache_clear()


def become_script(address, output, arguments, folder, environment):
    """Turn this fork into the script's process, and return its exit status."""
    from numit.engine import internals

    internals.run_forked = partial(run_job, address, output)
    internals._FEWEST_TO_FORK = 1
    signal.alarm(TIMEOUT_SECONDS)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    folders = list(filter(None, environment.get("PYTHONPATH", "").split(os.pathsep)))
    if not set(folders) <= set(sys.path):
        forget_versions()
    sys.path[:0] = folders
    os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), 1)
    os.dup2(1, 2)
    sys.argv = arguments
    try:
        runpy.run_path(arguments[0], run_name="__main__")
    except SystemExit as ending:
        return int(ending.code or 0)
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        atexit._run_exitfuncs()
        sys.stdout.flush()
    return 0


def import_what_commands_share():
    from snakemake.cli import get_argument_parser

    from numit.catalogue.figures import FIGURES
    from numit.catalogue.tables import TABLES
    from numit.chain import STEPS
    from numit.engine.records.fingerprint import fingerprint_script, fingerprint_step
    from numit.engine.records.software import read_software_versions
    from numit.locations import ROOT
    from numit.plots import canvas
    from numit.settings.resolve import resolve_settings

    get_argument_parser()  # This imports Snakemake's plugins.
    for module in SHARED_IMPORTS:
        import_module(module)
    for path in ROOT.glob("scripts/*.py"):
        fingerprint_script(path.stem)
    for step in STEPS:
        fingerprint_step(step)
    for table in TABLES:
        fingerprint_script("table", *table.functions)
    for figure in FIGURES.values():
        fingerprint_script("plot", figure.draw)
    read_software_versions()
    resolve_settings({})
    canvas._STYLE["pdf.fonttype"] = 3
    gc.freeze()


def serve(address):
    import_what_commands_share()
    listener = Listener(address, backlog=64)
    atexit._clear()  # A fork is to run only what it registers itself.
    print("Listening", flush=True)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        with listener.accept() as connection:
            if os.fork():
                continue
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            try:
                connection.send(become_script(address, *connection.recv()))
            finally:
                os._exit(0)


if __name__ == "__main__":
    serve(sys.argv[1])
