"""Who is in the simulated study, and what its treatment does."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Effect(NamedTuple):
    """What the treatment does in one group."""

    weakens_dynamics: bool
    changes_structure: bool


SAMPLING_RATE = 600
TREATED = "treated"
CONDITIONS = ("control", TREATED)
EFFECTS = {
    "simulated_weaker": Effect(weakens_dynamics=True, changes_structure=False),
    "simulated_restructured": Effect(weakens_dynamics=False, changes_structure=True),
    "simulated_both": Effect(weakens_dynamics=True, changes_structure=True),
}


def list_members(sizes: dict[str, int]) -> list[tuple[str, str]]:
    """List each (group, subject), for sizes keyed by "weaker", "restructured" and "both"."""
    members = []
    for group in EFFECTS:
        size = sizes[group.removeprefix("simulated_")]
        members += [(group, f"sim{number:02}") for number in range(1, size + 1)]
    return members


def describe_simulation(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return all of the settings that one simulated subject depends on."""
    keys = ("regions", "epochs", "weakening", "restructuring")
    return {key: settings["simulation"][key] for key in keys} | {"seed": settings["seed"]}
