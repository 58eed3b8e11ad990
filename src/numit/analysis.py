"""The whole method for one recording, in one call."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from numit.errors import InputError, InputWarning, about, listed, require_choice
from numit.nulls.var import VarNull
from numit.pid.gaussian import MEASURES
from numit.recordings.cleaning.filters import Filters, refiltered
from numit.recordings.cleaning.preprocess import preprocess
from numit.recordings.read import read_recording
from numit.recordings.recording import Recording
from numit.stages.count_samples import thinness, use_of
from numit.stages.fit_var import fit_subsets
from numit.stages.narrow_band import on_a_narrow_band, share_without_interaction
from numit.stages.normalise import three_forms
from numit.stages.null_cache import cached
from numit.stages.pieces import Outline
from numit.stages.sample_subsets import draw_epochs, draw_regions, in_use
from numit.stages.subset_tables import region_names, subset_columns
from numit.streams import RngLike, generator
from numit.var.atoms import var_pid
from numit.var.model import unpacked

if TYPE_CHECKING:
    import pandas as pd


def measure_names(measures: Sequence[str]) -> list[str]:
    names = [measures] if isinstance(measures, str) else list(dict.fromkeys(measures))
    for name in names:
        require_choice("measure", name, MEASURES)
    if not names:
        raise InputError(f"`measures` is empty. Choose any of {listed(MEASURES)}.")
    return names


def analyse(
    recording: Any,
    *,
    measures: Sequence[str] = ("mmi",),
    n_subsets: int = 1000,
    regions: int = 10,
    epochs: int = 50,
    split: int | None = None,
    order: int = 1,
    method: str = "lwr",
    target_rate: float | None = 200,
    resampling: str = "auto",
    line_noise: float | None = None,
    highpass: float | None = None,
    lowpass: float | None = None,
    detrend: str | bool | None = None,
    n_samples: int = 10_000,
    wishart: str = "d+1",
    progress: bool = False,
    rng: RngLike = None,
) -> "pd.DataFrame":
    """Raw, NMI and NuMIT atoms of random subsets of a recording's channels.

    Parameters
    ----------
    recording
        A `Recording`, MNE Epochs or Raw, or a path.
    measures
        Any of "mmi", "dep", "ccs", "broja" and "ig".
    n_subsets, regions, epochs, split
        How many subsets, of how many channels and epochs, and how many channels are in X.
    order, method
        As in `fit_var`.
    target_rate, resampling, line_noise
        The rate to downsample to, the filter ("auto", "butterworth" or "polyphase"), and the
        mains frequency to remove. Data are never upsampled.
    highpass, lowpass, detrend
        As in `read_recording`. A `Recording` is already cut, so each epoch is filtered alone.
    n_samples, wishart
        As in `VarNull`.
    progress
        Show a progress bar.
    rng
        A seed or a `numpy.random.Generator`. One seed gives any recording the same null, and
        recordings with as many channels the same regions.

    Returns
    -------
    A DataFrame with a row for each subset, measure and normalisation. Its `attrs` hold the
    sampling rate and the filter.
    """
    import pandas as pd
    from tqdm import tqdm

    names = measure_names(measures)
    for_regions, for_epochs, for_null = generator(rng).spawn(3)
    null = VarNull(regions, order, n_samples, split=split, wishart=wishart, rng=for_null)
    null = cached(null) if isinstance(rng, int) else null
    filters = Filters(highpass, lowpass, detrend)
    if isinstance(recording, Recording):
        recording = refiltered(recording, filters)
    else:
        recording = read_recording(recording, **vars(filters))
    with about(recording.source):
        channels = draw_regions(for_regions, n_subsets, regions, len(recording.channels))
    data = preprocess(recording, target_rate, resampling, line_noise)
    use = use_of(Outline.of(data), epochs, order)
    distortions = data.recording.notes[len(recording.notes) :]
    for note in (*use.notes, *thinness(use.samples, regions, order), *distortions):
        warnings.warn(f"{recording.source} {note}.", InputWarning, stacklevel=2)
    chosen = draw_epochs(for_epochs, n_subsets, use)
    labels = region_names(recording.channels, channels, null.dims[0] // order)

    tables = []
    with tqdm(total=1 + 2 * len(names), desc="Fit", unit="step", disable=not progress) as bar:
        samples = in_use(data.recording.epochs, use.lengths, use.places)
        model = unpacked(fit_subsets(data, channels, chosen, samples, order, method)[0])
        share = share_without_interaction(model, model.tmi)
        for note in on_a_narrow_band(data.recording, share):
            warnings.warn(f"{recording.source} {note}.", InputWarning, stacklevel=2)
        for name in names:
            bar.update()
            bar.set_description(f"{name.upper()} atoms")
            with about(recording.source):
                raw = var_pid(model, split, name)
                bar.update()
                bar.set_description(f"{name.upper()} null")
                tables += [subset_columns(labels, atoms) for atoms in three_forms(raw, null)]
        bar.update()
    table = pd.concat(map(pd.DataFrame, tables), ignore_index=True)
    table.attrs = {"sampling_rate": data.recording.sampling_rate, "filter": data.filter}
    return table
