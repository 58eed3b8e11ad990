"""VAR null tables on disk. A table comes in parts, so that several jobs can fill it."""

from collections.abc import Iterable, Mapping
from typing import Any

from numit.arrays import Array
from numit.files import archive
from numit.files.atomic import PathLike
from numit.nulls.var import VarNull
from numit.stages.null_cache import cached
from numit.streams import stream


def make_null(settings: Mapping[str, Any], pool: Array | None) -> VarNull:
    """`settings` has the keys regions, split, order, samples, wishart and seed."""
    null = VarNull(
        settings["regions"],
        settings["order"],
        settings["samples"],
        split=settings["split"],
        wishart=settings["wishart"],
        coefficients=pool,
        rng=stream(settings["seed"], "null"),
    )
    return cached(null)


def save_part(
    path: PathLike,
    settings: Mapping[str, Any],
    measure: str,
    part: int,
    parts: int,
    pool: PathLike | None = None,
) -> None:
    given = archive.load(pool, "null_pool")[1] if pool else {}
    nodes, terms = make_null(settings, given.get("pool")).tabulate(
        measure, slice(part, None, parts)
    )
    arrays = {"nodes": nodes, "terms": terms} | given
    archive.save(path, "null_table", {"settings": dict(settings), "measure": measure}, arrays)


def load_null(paths: Iterable[PathLike]) -> VarNull:
    """The null whose tables, for one measure or several, are in these parts."""
    parts = [archive.load(path, "null_table") for path in paths]
    null = make_null(parts[0][0]["settings"], parts[0][1].get("pool"))
    for name in {facts["measure"] for facts, _ in parts}:
        own = (arrays for facts, arrays in parts if facts["measure"] == name)
        null.adopt_table(name, ((arrays["nodes"], arrays["terms"]) for arrays in own))
    return null
