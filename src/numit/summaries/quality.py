"""What in the quality table deserves a word in the terminal."""

from collections.abc import Iterator

import pandas as pd


def remarks(quality: pd.DataFrame) -> Iterator[str]:
    findings = {
        "have fewer epochs than asked for": quality["note"].str.contains("epochs asked for"),
        "lost epochs": quality["epochs_dropped"] > 0,
        "lost channels that another condition lacks": quality["note"].str.contains("lacks"),
    }
    for finding, affected in findings.items():
        if affected.any():
            yield f"{affected.sum()} of {len(quality)} recordings {finding}."
    if quality["filter"].nunique() > 1 or quality["sampling_rate"].round().nunique() > 1:
        yield "The recordings differ in sampling rate or filter, and both change the TMI."
