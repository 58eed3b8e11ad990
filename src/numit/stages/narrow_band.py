"""How much of the TMI needs no interaction at all, as where a filter makes it."""

import numpy as np

from numit.arrays import Array
from numit.notes import Kind, Note
from numit.recordings.recording import Recording
from numit.recordings.spectrum import power_spectrum
from numit.var.autocovariance import tmi_without_interaction
from numit.var.model import VarModel

# A band holds this much of the power. It is narrow if its edges are within this ratio, or if it
# ends below this share of the highest frequency that the sampling allows.
_IN_BAND, _NARROW_RATIO, _LOW_SHARE = 0.99, 5, 0.1


def share_without_interaction(model: VarModel, tmi: Array) -> float:
    """Above 1 where the channels' memories overlap, so that together they carry less than apart."""
    return float(tmi_without_interaction(model).mean() / tmi.mean())


def on_a_narrow_band(recording: Recording, share: float) -> list[str]:
    frequencies, power = power_spectrum(recording.epochs, recording.sampling_rate)
    if share < 0.5 or len(frequencies) < 8:
        return []
    tails = np.array([1 - _IN_BAND, 1 + _IN_BAND]) / 2
    low, high = frequencies[np.searchsorted(np.cumsum(power), tails * power.sum())]
    if high > _NARROW_RATIO * low and high > _LOW_SHARE * recording.sampling_rate / 2:
        return []
    text = (
        f"has a narrow band, {low:.2g} to {high:.2g} Hz, and independent channels with its spectra "
        f"would have {share:.0%} of its TMI. A filter makes TMI and does not isolate a band: "
        "use a wider band if you can"
    )
    return [Note(Kind.NARROW_BAND, text)]
