"""The real studies that come with numit, and run beside the simulated one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from numit.locations import ROOT
from numit.settings.resolve import resolve
from numit.settings.text import merged, read_config

# Whether each is part of the default run.
SHIPPED = {"psilocybin": True, "propofol": False}
_SHARED = (
    "seed",
    "measures",
    "controls",
    "null_model",
    "matching",
    "permutations",
    "pairs",
    "o_information",
)


def shipped_settings(name: str, others: Mapping[str, Any]) -> dict[str, Any]:
    """It takes its effort and style from `others`, but not their model: its runs are short."""
    styles = {k: v for k, v in others["figures"].items() if k not in ("labels", "example")}
    shared = {key: others[key] for key in _SHARED}
    shared |= {"subsets": {"count": others["subsets"]["count"]}, "figures": styles}
    shared["pairs"] = shared["pairs"] | {"lag": 1}
    config = read_config(ROOT / f"config/{name}.yaml")
    if Path.cwd().resolve() != ROOT:
        paths = (key for key in ("recordings", "regions") if (ROOT / config[key]).exists())
        config |= {key: str(ROOT / config[key]) for key in paths}
    return resolve(merged(shared, config))
