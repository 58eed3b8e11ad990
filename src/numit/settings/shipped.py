"""The real study that comes with numit, and runs beside the simulated one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from numit.locations import ROOT
from numit.settings.resolve import resolve
from numit.settings.text import merged, read_config

SHIPPED = "psilocybin"


def shipped_settings(others: Mapping[str, Any]) -> dict[str, Any]:
    """It takes its effort and style from `others`, but not their model: its runs are short."""
    shared = {
        key: others[key] for key in ("seed", "measures", "controls", "null_model", "matching")
    }
    styles = {k: v for k, v in others["figures"].items() if k not in ("labels", "example")}
    shared |= {"subsets": {"count": others["subsets"]["count"]}, "figures": styles}
    settings = resolve(merged(shared, read_config(ROOT / f"config/{SHIPPED}.yaml")))
    if Path.cwd().resolve() != ROOT:
        settings["recordings"] = str(ROOT / settings["recordings"])
    return settings
