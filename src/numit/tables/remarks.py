"""What in the quality table deserves a word in the terminal and on the page."""

from collections.abc import Iterator

import pandas as pd

from numit.errors import listed
from numit.notes import Kind, kinds_of_older
from numit.recordings.passband import Cutoffs, describe_cutoffs, find_cutoffs

KEYS = ["group", "subject", "condition"]
_NOTES = {
    Kind.FEWER_EPOCHS: "have fewer epochs than asked for",
    Kind.UNSHARED_CHANNELS: "lost channels that another condition lacks",
    Kind.CUT_AT_GAPS: "were cut at breaks or gaps",
    Kind.INFERRED_AXES: "had their axes inferred from their values",
    Kind.INFERRED_TIME_UNIT: "have times whose unit was inferred",
    Kind.MIXED_SENSORS: "mix several types of sensor, of which `sensors` keeps one",
    Kind.STANDARD_HELMET: "use a standard helmet or head position, and not a measured one",
    Kind.HEAD_OFF_CENTRE: "have a head position far from the helmet's centre",
    Kind.FEW_SAMPLES: "have so few samples that chance inflates their TMI",
    Kind.DRIFT: "have drift or offsets that inflate their TMI: set `highpass` or `detrend`",
    Kind.NARROW_BAND: "have so narrow a band that it makes most of their TMI",
    Kind.SPIKES: "have gross spikes or jumps",
    Kind.UNSTEADY_START: "start with volumes that are not yet steady",
    Kind.INTERPOLATED: "have interpolated samples",
    Kind.DROPOUT: "have a channel that is flat in some epochs",
    Kind.DEAD_CHANNEL: "lost channels that are flat, duplicates or of another rate",
    Kind.UNFITTED_SUBSETS: "have subsets without a sound model, which are left out",
}


def noted(quality: pd.DataFrame, kind: Kind) -> pd.Series:
    """Which recordings have a note of this kind."""

    def has_it(row: pd.Series) -> bool:
        if isinstance(kinds := row.get("note_kinds"), str):
            return kind in kinds.split()
        return kind in kinds_of_older(f"{row['note']} {row['dropped_channels']}")

    return quality.apply(has_it, axis=1)


def _on_lengths(quality: pd.DataFrame) -> Iterator[str]:
    if (shortened := noted(quality, Kind.SHORTENED)).any():
        shortest = quality.loc[quality["samples_per_subset"].mask(shortened).idxmin()]
        yield (
            f"{shortened.sum()} of {len(quality)} recordings were shortened, so that length does "
            f"not become an effect. The shortest is {shortest['path']}, with "
            f"{shortest['samples_per_subset']} samples."
        )
    if (cut := noted(quality, Kind.CUT_ALIKE)).any():
        fewest = quality.loc[quality.loc[cut, "samples_per_subset"].idxmin()]
        broken = quality.loc[quality.loc[cut, "epochs_kept"].idxmax(), "path"]
        yield (
            f"{cut.sum()} of {len(quality)} recordings differ in their runs or gaps, and were cut "
            f"into like pieces. That leaves as few as {fewest['samples_per_subset']} samples, in "
            f"{fewest['epochs_per_subset']} piece(s). The most broken up is {broken}."
        )
    if (uneven := noted(quality, Kind.UNEVEN)).any():
        yield (
            f"{uneven.sum()} of {len(quality)} recordings differ in length or pieces from those "
            "they are compared with, which by itself moves the TMI and the quantiles. "
            "`subsets.equal_samples` is off."
        )


def on_differences(quality: pd.DataFrame) -> Iterator[str]:
    rates = quality["sampling_rate"]
    if quality["filter"].nunique() > 1 or rates.max() > 1.005 * rates.min():
        yield "The recordings differ in sampling rate or filter, and both change the TMI."
    paths: dict[Cutoffs, str] = {}
    for row in quality.to_dict("records"):
        passband = None if pd.isna(row["lowpass"]) else (row["highpass"], row["lowpass"])
        paths.setdefault(find_cutoffs(passband, row["sampling_rate"]), row["path"])
    if len(paths) > 1:
        examples = [f"{path} {describe_cutoffs(cutoffs)}" for cutoffs, path in paths.items()]
        yield (
            "As far as the files state them, the recordings have different filters, which changes "
            f"the TMI: {', '.join(examples[:3])}. "
            "Give all the narrowest band with `highpass` and `lowpass`."
        )
    if quality["channels_kept"].max() > 1.5 * quality["channels_kept"].min():
        fewest = quality.loc[quality["channels_kept"].idxmin()]
        yield (
            f"The recordings have from {fewest['channels_kept']} channels, in {fewest['path']}, "
            f"to {quality['channels_kept'].max()}. Check that they are of one kind."
        )


def _on_beamformers(quality: pd.DataFrame) -> Iterator[str]:
    if "beamformer" in quality and quality["beamformer"].nunique() > 1:
        yield "Some subjects' conditions share a beamformer, and others' do not, as the head moved."
    if "head" in quality and (quality["head"] == "template").nunique() > 1:
        yield "Some recordings use the template head, and others their own."


def _on_censoring(quality: pd.DataFrame) -> Iterator[str]:
    """What is left of a censored scan has moved more, too."""
    if "share_censored" in quality and "condition" in quality:
        shares = quality.groupby(["group", "condition"])["share_censored"].mean().dropna()
        if len(shares) and shares.max() - shares.min() > 0.05:
            most, least = (
                " ".join(k for k in key if k != "all") for key in (shares.idxmax(), shares.idxmin())
            )
            yield (
                f"Censoring took {shares.max():.0%} of the samples in {most!r} and "
                f"{shares.min():.0%} in {least!r}, so they may differ in movement or artefacts too."
            )


def _on_copies(quality: pd.DataFrame) -> Iterator[str]:
    """One subject's placebo may serve in two groups. Any other copy is a slip."""
    for _, same in quality.groupby("digest"):
        if same["subject"].nunique() > 1 or same["group"].duplicated().any():
            roles = listed(" ".join(row) for row in same[KEYS].to_numpy())
            yield f"The recordings of {roles} hold the very same samples. Check the files."


def remarks(quality: pd.DataFrame) -> Iterator[str]:
    yield from _on_copies(quality)
    yield from on_differences(quality)
    yield from _on_beamformers(quality)
    yield from _on_censoring(quality)
    findings = {words: noted(quality, kind) for kind, words in _NOTES.items()}
    findings["lost epochs"] = quality["epochs_dropped"] > 0
    for finding, affected in findings.items():
        if affected.any():
            yield f"{affected.sum()} of {len(quality)} recordings {finding}."
    yield from _on_lengths(quality)
    if "outlier" in quality and not (apart := quality[quality["outlier"] != ""]).empty:
        names = (
            f"{row.subject}{f' {row.condition}' * (row.condition != 'all')} ({row.outlier})"
            for row in apart.itertuples()
        )
        yield f"These recordings stand out from the others: {listed(names, 6)}."
