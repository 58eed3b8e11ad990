"""The rule by which an effect survives its controls."""

from collections.abc import Mapping

import numpy as np

SURVIVES, NOT_SEPARABLE, NO_CLEAR_EFFECT = READINGS = (
    "survives",
    "not separable",
    "no clear effect",
)
LEVEL = 0.05


def reading(
    plain: tuple[float, float], controlled: Mapping[str, tuple[float, float]]
) -> tuple[str, list[str]]:
    """The reading, and the controls that the effect failed. Each effect is (size, p-value).

    Every control has to be passed, with one sign. That is an intersection-union test, which needs
    no correction for their number.
    """
    signs = {name: np.sign(size) if p < LEVEL else 0 for name, (size, p) in controlled.items()}
    if set(signs.values()) in ({1}, {-1}):
        return SURVIVES, []
    if plain[1] < LEVEL:
        return NOT_SEPARABLE, [name for name, sign in signs.items() if sign != np.sign(plain[0])]
    return NO_CLEAR_EFFECT, []
