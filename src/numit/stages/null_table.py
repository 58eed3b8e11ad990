"""VAR null tables on disk. A table comes in parts, so that several jobs can fill it."""

from collections.abc import Iterable, Mapping
from typing import Any

from numit.files import archive
from numit.files.atomic import PathLike
from numit.nulls.var import VarNull
from numit.streams import stream


def _null(settings: Mapping[str, Any]) -> VarNull:
    """`settings` has the keys regions, split, order, samples, wishart and seed."""
    return VarNull(
        settings["regions"],
        settings["order"],
        settings["samples"],
        split=settings["split"],
        wishart=settings["wishart"],
        rng=stream(settings["seed"], "null"),
    )


def save_part(
    path: PathLike, settings: Mapping[str, Any], measure: str, part: int, parts: int
) -> None:
    nodes, terms = _null(settings).tabulate(measure, slice(part, None, parts))
    arrays = {"nodes": nodes, "terms": terms}
    archive.save(path, "null_table", {"settings": dict(settings), "measure": measure}, arrays)


def load_null(paths: Iterable[PathLike]) -> VarNull:
    """The null whose table for one measure is in these parts."""
    parts = [archive.load(path, "null_table") for path in paths]
    null, name = _null(parts[0][0]["settings"]), parts[0][0]["measure"]
    null.adopt_table(name, ((arrays["nodes"], arrays["terms"]) for _, arrays in parts))
    return null
