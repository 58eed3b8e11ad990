"""Random streams that depend on a seed and a purpose, and on nothing else."""

import hashlib
import json
from typing import TypeAlias

import numpy as np

from numit.errors import InputError

RngLike: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"


def make_generator(rng: RngLike) -> np.random.Generator:
    """Return the generator for a user's `rng` argument, or refuse the argument."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"`rng` must be a seed of 0 or more, a numpy Generator or None, not {rng!r}."
        ) from None


def make_stream(seed: int, *names: str | int) -> np.random.Generator:
    """Return the generator for one purpose, such as `stream(0, "regions", group, subject)`."""
    digest = hashlib.sha256(json.dumps([seed, *names]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
