"""The TMIs and sizes that the nulls support, and the refusals beyond them."""

import numpy as np

from numit.arrays import Array, which
from numit.errors import InputError

MIN_TMI = 1e-8
MOST_STATES = 120  # regions times order

TOO_PREDICTABLE = (
    "The target is almost fully predictable. Use a lower sampling rate (`target_rate`) or fewer "
    "regions."
)


def highest_tmi(target_size: int) -> float:
    """Three nats for each variable of a Gaussian target, from 30 to 120."""
    return 3.0 * int(np.clip(target_size, 10, 40))


def require_supported(tmi: Array, highest: float, remedy: str = TOO_PREDICTABLE) -> None:
    # The margins admit a TMI that was computed, not typed, at either end.
    if (high := tmi > highest * (1 + 1e-8)).any():
        raise InputError(
            f"The TMI reaches {tmi.max():.4g} nats{which(high)}, above the {highest:.4g} that "
            f"the null supports. {remedy}"
        )
    if (low := tmi < MIN_TMI * (1 - 1e-4)).any():
        raise InputError(
            f"The TMI is {tmi.min():.3g} nats{which(low)}, below the {MIN_TMI:g} that the null "
            "supports. There is next to no information to decompose."
        )


def require_states(regions: int, order: int) -> None:
    if regions * order > MOST_STATES:
        raise InputError(
            f"The VAR null supports up to {MOST_STATES} for regions times order, not "
            f"{regions} x {order}. Use fewer regions or a lower order."
        )
