"""The O-information of each of a subject's subsets, on the samples that its model was fitted on."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import warn_user
from numit.pid.o_information import OInformation, estimate_o_information, transform_for_estimator
from numit.recordings.recording import Recording
from numit.stages.sample_subsets import Recordings, Subsets
from numit.undefined import fill_where_defined
from numit.var.subset_moments import compute_subset_moments

_QUANTITIES = [field.name for field in fields(OInformation)]


def _estimate_subsets(
    recording: Recording, subsets: Subsets, condition: str, estimator: str
) -> Array:
    """Return the values as (quantity, subset), with NaN and a warning where there are none."""
    epochs = transform_for_estimator(subsets.take_used_samples(condition, recording), estimator)
    channels = subsets.find_region_rows(recording)
    moments = compute_subset_moments(epochs, channels, subsets.epochs[condition], 1)[0]
    # The first row has the number of samples, and then each channel's sum.
    samples, sums = moments[:, :1, :1], moments[:, :1, 1:]
    covariance = (moments[:, 1:, 1:] - sums.mT @ sums / samples) / (samples - 1)
    values = np.full((len(_QUANTITIES), len(channels)), np.nan)

    def fill(part: slice) -> None:
        estimates = estimate_o_information(covariance[part], samples[part, 0, 0], estimator)
        values[:, part] = [getattr(estimates, name) for name in _QUANTITIES]

    reasons = fill_where_defined(fill, len(channels))
    if reasons:
        message = (
            f"{recording.source}: The O-information is undefined in {len(reasons)} of "
            f"{len(channels)} subsets, which are left out. {next(iter(reasons.values()))}"
        )
        warn_user(message)
    return values


def tabulate_o_information(
    recordings: Recordings,
    subsets: Subsets,
    names: Mapping[str, str],
    o_information: Mapping[str, str],
) -> pd.DataFrame:
    """Give each subset and condition a row. A subset that one condition lacks is empty in all."""
    estimator = o_information["estimator"]
    by_condition = {
        condition: _estimate_subsets(data.recording, subsets, condition, estimator)
        for condition, data in recordings.items()
    }
    is_defined: Any = np.isfinite(list(by_condition.values())).all(axis=(0, 1))
    tables = []
    for condition, values in by_condition.items():
        labels = {**names, "subset": np.arange(len(is_defined)), "condition": condition}
        labels |= {"measure": estimator, "normalisation": "raw"}
        columns = dict(zip(_QUANTITIES, np.where(is_defined, values, np.nan), strict=True))
        tables.append(pd.DataFrame(labels | columns))
    return pd.concat(tables)
