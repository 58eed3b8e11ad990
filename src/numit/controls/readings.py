"""The rule by which an effect survives its controls.

The verdict is called the effect's reading. An effect survives if it is significant, with one sign,
under every control. Otherwise it is not separable if it was significant without the controls, and
no clear effect if it was not.
"""

from collections.abc import Mapping

import numpy as np

from numit.stats.significance import SIGNIFICANCE_LEVEL

SURVIVES = "survives"
NOT_SEPARABLE = "not separable"
NO_CLEAR_EFFECT = "no clear effect"
READINGS = (SURVIVES, NOT_SEPARABLE, NO_CLEAR_EFFECT)


def judge_effect(
    plain: tuple[float, float], controlled: Mapping[str, tuple[float, float]]
) -> tuple[str, list[str]]:
    """Return an effect's reading, and the controls that it failed. Each effect is (size, p-value).

    Every control has to be passed, with one sign. That is an intersection-union test, which needs
    no correction for their number.
    """
    signs = {
        name: np.sign(size) if p_value < SIGNIFICANCE_LEVEL else 0
        for name, (size, p_value) in controlled.items()
    }
    if set(signs.values()) in ({1}, {-1}):
        return SURVIVES, []
    plain_size, plain_p_value = plain
    if plain_p_value < SIGNIFICANCE_LEVEL:
        failed = [name for name, sign in signs.items() if sign != np.sign(plain_size)]
        return NOT_SEPARABLE, failed
    return NO_CLEAR_EFFECT, []
