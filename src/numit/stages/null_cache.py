"""Keeping a null's evaluated nodes in the user's cache, for every later job, study and call.

A node is the same whoever evaluates it, so the cache changes no number, and may be deleted.

A node is one TMI of a null's table. Its terms are the informations that give the atoms there.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import platformdirs

from numit.arrays import Array
from numit.engine.records.fingerprint import fingerprint_file
from numit.errors import InputError
from numit.files import archive
from numit.nulls.var import VarNull

_MOST_BYTES = 500e6


def _trim_cache(folder: Path) -> None:
    """Remove the oldest nodes, beyond the cache's size."""
    nodes = [entry for entry in os.scandir(folder) if entry.name.endswith(".npz")]
    total_bytes = 0
    for node in sorted(nodes, key=lambda node: -node.stat().st_mtime):
        total_bytes += node.stat().st_size
        if total_bytes > _MOST_BYTES:
            Path(node).unlink()


def fingerprint_nulls() -> object:
    """Return the fingerprint of the code and the software that evaluate a null."""
    return fingerprint_file(Path(__file__))


def _load_or_compute_node(systems: object, name: str, compute: Callable[[], Array]) -> Array:
    """Return a node's terms from the cache, or else compute and store them.

    A file is named by the null's systems, and by the code and software that evaluate them.
    """
    folder = Path(os.environ.get("NUMIT_CACHE") or platformdirs.user_cache_dir("numit"), "nulls")
    made_by = repr((systems, fingerprint_nulls()))
    path = folder / f"{hashlib.sha256(made_by.encode()).hexdigest()[:20]}_{name}.npz"
    with suppress(OSError, InputError):
        return archive.load(path, "null_node")[1]["terms"]
    terms = compute()
    with suppress(OSError):  # A full or read-only cache only costs time.
        archive.save(path, "null_node", {}, {"terms": terms})
        _trim_cache(folder)
    return terms


def enable_node_cache(null: VarNull) -> VarNull:
    """Make a null keep its nodes in the user's cache, and return it."""
    null.keep_nodes_by(_load_or_compute_node)
    return null
