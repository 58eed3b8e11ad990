"""Who is in the simulated cohorts, and what is planted in them."""

SAMPLING_RATE = 600
CONDITIONS = ("control", "treated")
# Whether treatment weakens the dynamics, and whether it changes the structure.
EFFECTS = {
    "simulated_weaker": (True, False),
    "simulated_restructured": (False, True),
    "simulated_both": (True, True),
}
# What each scenario of the calibration adds to its baseline, in the second condition.
SCENARIOS: dict[str, dict[str, float]] = {
    "no_change": {},
    "rescaled_dynamics": {"gain": -0.15},
    "sensor_noise": {"sensor_noise": 0.5},
    "coupling": {"coupling": 0.1},
    "noise_correlation": {"shared_noise": 0.3},
}


def members(sizes: dict[str, int]) -> list[tuple[str, str]]:
    """(group, subject) for sizes keyed by "weaker", "restructured" and "both"."""
    return [
        (group, f"sim{number:02}")
        for group in EFFECTS
        for number in range(1, sizes[group.removeprefix("simulated_")] + 1)
    ]
