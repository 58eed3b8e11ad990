"""What in the quality table deserves a word in the terminal."""

from collections.abc import Iterator

import pandas as pd

from numit.stages.count_samples import SHORTENED, THIN, UNEVEN


def remarks(quality: pd.DataFrame) -> Iterator[str]:
    findings = {
        "have fewer epochs than asked for": quality["note"].str.contains("epochs asked for"),
        "have so few samples that chance inflates their TMI": quality["note"].str.contains(THIN),
        "lost epochs": quality["epochs_dropped"] > 0,
        "lost channels that another condition lacks": quality["note"].str.contains("lacks"),
    }
    for finding, affected in findings.items():
        if affected.any():
            yield f"{affected.sum()} of {len(quality)} recordings {finding}."
    if (shortened := quality["note"].str.contains(SHORTENED)).any():
        shortest = quality.loc[quality["samples_per_subset"].mask(shortened).idxmin()]
        yield (
            f"{shortened.sum()} of {len(quality)} recordings were shortened, so that length does "
            f"not become an effect. The shortest is {shortest['path']}, with "
            f"{shortest['samples_per_subset']} samples."
        )
    if (uneven := quality["note"].str.contains(UNEVEN)).any():
        yield (
            f"{uneven.sum()} of {len(quality)} recordings are longer than those they are compared "
            "with, which by itself moves the TMI and the quantiles. `subsets.equal_samples` is off."
        )
    if quality["filter"].nunique() > 1 or quality["sampling_rate"].round().nunique() > 1:
        yield "The recordings differ in sampling rate or filter, and both change the TMI."
