"""What in the quality table deserves a word in the terminal and on the page."""

from collections.abc import Iterable, Iterator

import pandas as pd

from numit.errors import quote_names
from numit.notes import Kind, infer_kinds
from numit.recordings.passband import Cutoffs, describe_cutoffs, find_cutoffs
from numit.stats.contrast import RECORDING

# Recordings differ notably if the ratio of the highest value to the lowest exceeds these.
_RATE_RATIO = 1.005
_CHANNEL_COUNT_RATIO = 1.5
# Groups and conditions differ notably if their mean censored shares are further apart than this.
_CENSORED_GAP = 0.05
_MOST_FILTER_EXAMPLES = 3
_MOST_OUTLIERS_NAMED = 6

# Each completes the sentence "3 of 40 recordings ...".
_WORDING_BY_KIND = {
    Kind.FEWER_EPOCHS: "have fewer epochs than `subsets.epochs`, and use all they have",
    Kind.UNSHARED_CHANNELS: "lost channels that another condition lacks",
    Kind.CUT_AT_GAPS: "were cut at breaks or gaps",
    Kind.INFERRED_AXES: "had their axes inferred from their values",
    Kind.INFERRED_TIME_UNIT: "have times whose unit was inferred",
    Kind.MIXED_SENSORS: "mix several types of sensor: set `sensors` to keep only one",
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
    Kind.UNFITTED_SUBSETS: "have subsets without a usable VAR model, which are left out",
}


def has_note(quality: pd.DataFrame, kind: Kind) -> pd.Series:
    """Tell for each recording whether it has a note of this kind."""

    def has_kind(row: pd.Series) -> bool:
        kinds = row.get("note_kinds")
        if isinstance(kinds, str):
            return kind in kinds.split()
        return kind in infer_kinds(f"{row['note']} {row['dropped_channels']}")

    return quality.apply(has_kind, axis=1)


def _describe_lengths(quality: pd.DataFrame) -> Iterator[str]:
    """Say how many recordings were shortened, cut into like pieces, or left uneven."""
    shortened = has_note(quality, Kind.SHORTENED)
    if shortened.any():
        shortest = quality.loc[quality["samples_per_subset"].mask(shortened).idxmin()]
        yield (
            f"{shortened.sum()} of {len(quality)} recordings were shortened, so that a difference "
            f"in length does not appear as an effect. The shortest is {shortest['path']}, with "
            f"{shortest['samples_per_subset']} samples."
        )
    cut = has_note(quality, Kind.CUT_ALIKE)
    if cut.any():
        # Each subject may have a most broken recording. An older table marks none.
        is_broken = has_note(quality, Kind.MOST_BROKEN)
        candidates = quality[is_broken if is_broken.any() else cut]
        worst = candidates.loc[candidates["samples_per_subset"].idxmin()]
        culprit = f" The most broken up is {worst['path']}." if is_broken.any() else ""
        yield (
            f"{cut.sum()} of {len(quality)} recordings were cut into pieces of matching lengths, "
            "so that runs and gaps do not appear as an effect. That leaves as few as "
            f"{worst['samples_per_subset']} samples, in {worst['epochs_per_subset']} piece(s)."
            + culprit
        )
    uneven = has_note(quality, Kind.UNEVEN)
    if uneven.any():
        yield (
            f"{uneven.sum()} of {len(quality)} recordings differ in length, runs or gaps from "
            "those they are compared with, which by itself moves the TMI and the quantiles. Set "
            "`subsets.equal_samples` to true to cut them alike."
        )


def describe_unequal_recordings(quality: pd.DataFrame) -> Iterator[str]:
    """Say whether the recordings differ in sampling rate, filters or number of channels."""
    rates = quality["sampling_rate"]
    if quality["filter"].nunique() > 1 or rates.max() > _RATE_RATIO * rates.min():
        yield "The recordings differ in sampling rate or filter, and both change the TMI."
    example_paths: dict[Cutoffs, str] = {}
    for row in quality.to_dict("records"):
        passband = None if pd.isna(row["lowpass"]) else (row["highpass"], row["lowpass"])
        example_paths.setdefault(find_cutoffs(passband, row["sampling_rate"]), row["path"])
    if len(example_paths) > 1:
        examples = [
            f"{path} {describe_cutoffs(cutoffs)}" for cutoffs, path in example_paths.items()
        ]
        yield (
            "As far as the files state them, the recordings have different filters, which changes "
            f"the TMI: {', '.join(examples[:_MOST_FILTER_EXAMPLES])}. "
            "Give all the narrowest band with `highpass` and `lowpass`."
        )
    if quality["channels_kept"].max() > _CHANNEL_COUNT_RATIO * quality["channels_kept"].min():
        fewest = quality.loc[quality["channels_kept"].idxmin()]
        yield (
            f"The recordings have from {fewest['channels_kept']} channels, in {fewest['path']}, "
            f"to {quality['channels_kept'].max()}. Check that they are of one kind."
        )


def _describe_beamformers(quality: pd.DataFrame) -> Iterator[str]:
    """Say whether the recordings differ in how their sources were reconstructed."""
    if "beamformer" in quality and quality["beamformer"].nunique() > 1:
        yield (
            "Some subjects' conditions share a beamformer, and others' do not, because the head "
            "moved between conditions."
        )
    if "head" in quality and (quality["head"] == "template").nunique() > 1:
        yield "Some recordings use the template head, and others their own."


def _join_names(labels: Iterable[str]) -> str:
    """Join the names, leaving out "all", which stands for a study's only group or condition."""
    return " ".join(label for label in labels if label != "all")


def _describe_censoring(quality: pd.DataFrame) -> Iterator[str]:
    """Say whether groups or conditions lost unequal shares of their samples to censoring.

    That matters because what is left of a censored scan has moved more, too.
    """
    if "share_censored" not in quality or "condition" not in quality:
        return
    shares = quality.groupby(["group", "condition"])["share_censored"].mean().dropna()
    if len(shares) and shares.max() - shares.min() > _CENSORED_GAP:
        most = _join_names(shares.idxmax())
        least = _join_names(shares.idxmin())
        yield (
            f"Censoring took {shares.max():.0%} of the samples in {most!r} and "
            f"{shares.min():.0%} in {least!r}, so they may differ in movement or artefacts too."
        )


def _describe_copies(quality: pd.DataFrame) -> Iterator[str]:
    """Name the recordings that hold the same samples.

    One subject's placebo may serve in two groups. Any other copy is a slip.
    """
    for _, copies in quality.groupby("digest"):
        if copies["subject"].nunique() > 1 or copies["group"].duplicated().any():
            roles = quote_names(" ".join(row) for row in copies[RECORDING].to_numpy())
            yield f"The recordings of {roles} hold the very same samples. Check the files."


def _count_notes(quality: pd.DataFrame) -> Iterator[str]:
    """Say how many recordings have each kind of note, and how many lost epochs."""
    findings = {wording: has_note(quality, kind) for kind, wording in _WORDING_BY_KIND.items()}
    findings["lost epochs"] = quality["epochs_dropped"] > 0
    for wording, is_affected in findings.items():
        if is_affected.any():
            yield f"{is_affected.sum()} of {len(quality)} recordings {wording}."


def _name_recordings(quality: pd.DataFrame) -> pd.Series:
    """Name each recording by its subject and condition, after its group if subjects recur."""
    has_namesakes = quality.duplicated(["subject", "condition"]).any()
    columns = RECORDING if has_namesakes else ["subject", "condition"]
    return quality[columns].apply(_join_names, axis=1)


def _describe_near_chance(quality: pd.DataFrame) -> Iterator[str]:
    """Name every recording whose TMI is one that white noise could have."""
    is_near = has_note(quality, Kind.NEAR_CHANCE)
    if is_near.any():
        names = quote_names(_name_recordings(quality)[is_near], most=len(quality))
        yield (
            f"{is_near.sum()} of {len(quality)} recordings are near chance: white noise could "
            f"give their TMI, so their quantiles describe fitting error: {names}. They are kept "
            "unless `exclude_subjects` names them."
        )


def _describe_outliers(quality: pd.DataFrame) -> Iterator[str]:
    """Name the recordings that stand out, if the table has been searched for those."""
    if "outlier" not in quality:
        return
    named = zip(_name_recordings(quality), quality["outlier"], strict=True)
    names = [f"{name} ({outlier})" for name, outlier in named if outlier]
    if names:
        outliers = quote_names(names, _MOST_OUTLIERS_NAMED)
        yield f"These recordings stand out from the others: {outliers}."


def list_remarks(quality: pd.DataFrame) -> Iterator[str]:
    """Yield a remark on each thing in the quality table that the user should look at."""
    yield from _describe_near_chance(quality)
    yield from _describe_copies(quality)
    yield from describe_unequal_recordings(quality)
    yield from _describe_beamformers(quality)
    yield from _describe_censoring(quality)
    yield from _count_notes(quality)
    yield from _describe_lengths(quality)
    yield from _describe_outliers(quality)
