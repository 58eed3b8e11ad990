"""The correlations of channels without names, which are all that shows what order they are in."""

import numpy as np

from numit.arrays import Array
from numit.recordings.cleaning.preprocess import compute_covariance
from numit.recordings.recording import Recording, count_file_channels, number_channels


def correlate_unnamed_channels(recording: Recording) -> Array | None:
    """Compute the correlation matrix of a recording's channels, or None if they have names.

    It has a row for each channel of the file, with NaN for those that were left out.
    """
    numbered = number_channels(count_file_channels(recording))
    if not set(recording.channels) <= set(numbered):
        return None
    rows = [numbered.index(channel) for channel in recording.channels]
    covariance = compute_covariance(recording.epochs)
    spread = np.sqrt(np.diag(covariance))
    # Three digits are enough, and the matrix stays on disk when the samples are freed.
    correlations = np.full((len(numbered), len(numbered)), np.nan, np.float16)
    correlations[np.ix_(rows, rows)] = covariance / np.outer(spread, spread)
    return correlations
