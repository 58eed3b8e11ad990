"""Who is in the simulated study, and what its treatment does."""

from collections.abc import Mapping
from typing import Any

SAMPLING_RATE = 600
CONDITIONS = ("control", "treated")
# Whether treatment weakens the dynamics, and whether it changes the structure.
EFFECTS = {
    "simulated_weaker": (True, False),
    "simulated_restructured": (False, True),
    "simulated_both": (True, True),
}


def members(sizes: dict[str, int]) -> list[tuple[str, str]]:
    """(group, subject) for sizes keyed by "weaker", "restructured" and "both"."""
    return [
        (group, f"sim{number:02}")
        for group in EFFECTS
        for number in range(1, sizes[group.removeprefix("simulated_")] + 1)
    ]


def describe_simulation(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return all of the settings that one simulated subject depends on."""
    keys = ("regions", "epochs", "weakening", "restructuring")
    return {key: settings["simulation"][key] for key in keys} | {"seed": settings["seed"]}
