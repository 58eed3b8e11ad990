"""sample_counts.tsv: the length and the pieces of every recording, where groups are compared."""

import warnings
from collections.abc import Iterable, Mapping, Sequence

from numit.errors import InputWarning
from numit.files.tsv import Columns, collect_columns
from numit.recordings.cleaning.pooling import describe_unshared_channels, require_one_rate
from numit.stages.count_samples import plan_use
from numit.stages.pieces import Outlined


def tabulate_sample_counts(
    epochs: Iterable[Mapping[str, Outlined]],
    names: Sequence[Mapping[str, str]],
    subsets: Mapping[str, int],
    var: Mapping[str, int],
) -> Columns:
    """Count the samples in a subset of each recording, and refuse groups of different rates."""
    rows, rates, channels = [], [], []
    for subject, conditions in zip(names, epochs, strict=True):
        for condition, (outline, recording, *_) in conditions.items():
            samples = plan_use(outline, subsets["epochs"], var["order"]).samples
            rows.append({**subject, "condition": condition, "samples": samples} | outline.as_row())
            rates.append((outline.source, recording.sampling_rate))
            channels.append((subject["group"], recording.channels))
    require_one_rate(rates)
    if note := " ".join(describe_unshared_channels(channels)):
        warnings.warn(note, InputWarning, stacklevel=2)
    return collect_columns(row | {"note": note} for row in rows)
