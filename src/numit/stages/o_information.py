"""The O-information of each of a subject's subsets, on the samples that its model was fitted on."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from numit.errors import about
from numit.pid.o_information import as_estimated, from_covariance
from numit.recordings.cleaning.pooling import rows_of
from numit.stages.sample_subsets import Recordings, Subsets
from numit.var.subset_moments import subset_moments


def of_each_subset(
    recordings: Recordings, subsets: Subsets, estimator: str
) -> Iterator[dict[str, Any]]:
    """For each condition, the columns of a table with a row for each subset."""
    for condition, data in recordings.items():
        epochs = as_estimated(subsets.in_use(condition, data.recording), estimator)
        channels = np.array(rows_of(data.recording, subsets.channels))[subsets.regions]
        moments = subset_moments(epochs, channels, subsets.epochs[condition], 1)[0]
        samples, sums = moments[:, :1, :1], moments[:, :1, 1:]
        covariance = (moments[:, 1:, 1:] - sums.mT @ sums / samples) / (samples - 1)
        with about(data.recording.source):
            found = from_covariance(covariance, samples[:, 0, 0], estimator)
        labels = {"condition": condition, "measure": estimator, "normalisation": "raw"}
        yield {"subset": np.arange(len(channels))} | labels | vars(found)
