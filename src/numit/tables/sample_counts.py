"""sample_counts.tsv: the length and the pieces of every recording, where groups are compared.

A piece is an unbroken stretch of samples, and a recording's outline has the lengths of its pieces.
A subset is a random draw of regions and epochs, to which one model is fitted.
"""

from collections.abc import Iterable, Mapping, Sequence

from numit.errors import warn_user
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
    """Count the samples in a subset of each recording, and refuse a mix of sampling rates.

    The arguments are named as in the rule. `epochs` has what each subject's epochs.npz says of
    its recordings, by condition, and `names` has each subject's group and name. `subsets` and
    `var` are sections of the settings.
    """
    rows, rates, channels = [], [], []
    for subject, conditions in zip(names, epochs, strict=True):
        for condition, outlined in conditions.items():
            outline = outlined.outline
            recording = outlined.recording
            samples = plan_use(outline, subsets["epochs"], var["order"]).samples
            rows.append({**subject, "condition": condition, "samples": samples} | outline.as_row())
            rates.append((outline.source, recording.sampling_rate))
            channels.append((subject["group"], recording.channels))
    require_one_rate(rates)
    note = " ".join(describe_unshared_channels(channels))
    if note:
        warn_user(note)
    return collect_columns(row | {"note": note} for row in rows)
