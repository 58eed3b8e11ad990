"""independent_curve.tsv: the quantiles that channels with no interaction have at each TMI."""

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.nulls.var import VarNull
from numit.tables.unique import add_unique_sum, replace_unique_halves
from numit.var.atoms import var_pid
from numit.var.model import VarModel

_POINTS = 60
# Between these TMIs for each channel, in nats, the synergy quantile falls and rises again.
_U_SHAPE = 0.1, 1.5
_MARGIN = 1.3  # beyond the recordings' TMIs, as a factor


def _choose_tmis(recorded: pd.Series, channels: int, highest_supported: float) -> Array:
    """Space TMIs by equal ratios, over both the U and the recordings."""
    # `fmin` and `fmax` pass over the NaN of a study in which no TMI is defined.
    lowest = np.fmin(channels * _U_SHAPE[0], recorded.min() / _MARGIN)
    highest = np.fmax(channels * _U_SHAPE[1], recorded.max() * _MARGIN)
    return np.geomspace(lowest, min(highest, highest_supported), _POINTS)


def tabulate_independent_curve(quality: pd.DataFrame, null: VarNull, measure: str) -> pd.DataFrame:
    """Rank independent AR(1) channels, all of one autocorrelation, in the study's null."""
    first_source, _, channels = null.dims
    tmis = _choose_tmis(quality["tmi_mean"], channels, null.max_tmi)
    # A channel of autocorrelation a has a TMI of -log(1 - a²) / 2.
    autocorrelations = np.sqrt(-np.expm1(-2 * tmis / channels))

    identities = np.tile(np.eye(channels), (_POINTS, 1, 1))
    coefficients = np.zeros((_POINTS, null.order, channels, channels))
    coefficients[:, 0] = autocorrelations[:, None, None] * identities
    atoms = var_pid(VarModel(coefficients, identities), first_source // null.order, measure)

    points = pd.DataFrame({"autocorrelation": autocorrelations, "tmi": tmis})
    curves = pd.concat(
        points.assign(measure=measure, normalisation="numit", atom=atom, value=quantiles)
        for atom, quantiles in null.normalise(atoms).parts().items()
    )
    reported = replace_unique_halves(add_unique_sum(curves))
    return reported[["measure", "atom", "autocorrelation", "tmi", "value"]]
