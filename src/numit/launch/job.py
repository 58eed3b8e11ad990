"""The frame around each job: its log, and telling the user in the terminal what went wrong."""

import gc
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from numit.errors import InputError, InputWarning


def _usage(started: float) -> str:
    """The job's own time, its CPU time with start-up, and on Linux its peak memory."""
    usage = (
        f"work_seconds={time.perf_counter() - started:.3f} cpu_seconds={time.process_time():.3f}"
    )
    with suppress(OSError, IndexError):
        # getrusage would count the memory of the Snakemake that started us.
        kilobytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
        usage += f" peak_mb={int(kilobytes) // 1024}"
    return usage


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Log warnings, errors, time and memory. What concerns the user also goes to the terminal."""
    started, lines = time.perf_counter(), []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            yield
        except Exception as error:
            lines.append(traceback.format_exc())
            # These explain themselves. Anything else is a bug, whose traceback is wanted.
            plain = isinstance(error, InputError | OSError | MemoryError)
            sys.exit(f"Error: {str(error) or 'out of memory'}" if plain else lines[0])
        finally:
            for warning in caught:
                lines.append(f"Warning: {warning.message}")
                if warning.category is InputWarning:
                    print(lines[-1], file=sys.stderr)
            with suppress(OSError):  # A full disk must not hide the first error.
                Path(log).write_text("\n".join([*lines, _usage(started), ""]), encoding="utf-8")
            gc.freeze()  # The process is about to end, and need not collect its garbage first.
