"""All that is tested of the subjects' pairwise matrices, which are read once, one at a time."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.recording import rows_among
from numit.summaries.compared import Comparisons, by_design, compared
from numit.summaries.networks import Blocks, network_tests
from numit.summaries.pair_tests import ON_AVERAGE, pair_tests, pair_values
from numit.summaries.selection import ordered
from numit.summaries.workspace import workspace

Loaded = tuple[Mapping[str, str], Mapping[str, Array]]


def pair_tables(
    subjects: Iterable[Loaded], regions: pd.DataFrame, study: Comparisons, threshold: float
) -> dict[str, pd.DataFrame]:
    """By the stem of their file. `regions` are the rows of regions.tsv that all subjects have."""
    if len(regions) < 2:
        raise InputError("The subjects share no pair of regions. Give channels the same names.")
    blocks = Blocks(list(regions["network"]))
    of_pairs: dict[tuple[str, str], dict[str, Array]] = {}
    of_blocks: dict[tuple[str, str], dict[str, Array]] = {}
    # Ranks and shares are the same for the subjects' sum as for their mean.
    sums: dict[tuple[str, str], Array] = {}
    for facts, arrays in subjects:
        who, rows = (
            (facts["group"], facts["subject"]),
            rows_among(arrays["regions"], regions["channel"]),
        )
        quantities = [name for name in ON_AVERAGE if name in arrays]
        for at, condition in enumerate(arrays["conditions"].tolist()):
            own = {name: arrays[name][at][np.ix_(rows, rows)].astype(float) for name in quantities}
            of_pairs.setdefault(who, {})[condition] = pair_values(own)
            of_blocks.setdefault(who, {})[condition] = blocks.means(own)
            key = facts["group"], condition
            sums[key] = sums.get(key, 0) + np.array([own["sts"], own["rtr"]])
    pairs = pair_tests(compared(of_pairs, study), list(regions["region"]), quantities, threshold)
    networks = by_design(network_tests(compared(of_blocks, study), blocks, quantities))
    names = "pair_tests", "pair_components", "network_tests", "group_network_tests", "workspace"
    return dict(
        zip(
            names,
            (*pairs, *networks, ordered(workspace(sums, regions), study.conditions)),
            strict=True,
        )
    )
