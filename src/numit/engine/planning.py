"""Sparing Snakemake work that it repeats for every job, which adds up with hundreds of subjects."""

import gc
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import lru_cache
from typing import Any


def _remembering(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    remembered = lru_cache(maxsize=2048)(function)
    return lambda given: (remembered if isinstance(given, Hashable) else function)(given)


def quicken_planning(is_ours: Callable[[Any], bool]) -> None:
    """The scripts of rules for which `is_ours` holds are known to be there."""
    # Planning makes millions of objects and little garbage.
    gc.set_threshold(200_000)
    with suppress(ImportError, AttributeError):  # Another Snakemake plans as well, if slower.
        from snakemake import common, rules
        from snakemake.dag import ScriptProcessor

        check = ScriptProcessor.process_job
        ScriptProcessor.process_job = lambda own, job: is_ours(job.rule) or check(own, job)
        common.get_function_params = _remembering(common.get_function_params)
        rules.get_function_params = common.get_function_params
