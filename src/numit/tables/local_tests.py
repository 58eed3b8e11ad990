"""What the tests of regions, networks and pairs share."""

from collections.abc import Iterable, Sequence

import pandas as pd

from numit.errors import quote_names, warn_user
from numit.recordings.recording import fold_channel_name

# The columns that name a contrast. Within subjects, the reference group is empty.
CONTRAST = ["group", "condition", "reference_group"]


def select_shared_regions(regions: pd.DataFrame, channels: Iterable[Sequence[str]]) -> pd.DataFrame:
    """Keep the rows of regions.tsv that each subject has among its channels, and name the rest."""
    by_subject = [set(map(fold_channel_name, names)) for names in channels]
    names = regions["channel"].map(fold_channel_name)
    is_shared = names.isin(set.intersection(*by_subject))
    lost = regions["region"][names.isin(set.union(*by_subject)) & ~is_shared]
    if len(lost):
        message = f"Some subjects lack {quote_names(lost)}, so the tests by region leave them out."
        warn_user(message)
    return regions[is_shared].reset_index(drop=True)


def note_covariates(tests: pd.DataFrame) -> pd.DataFrame:
    """Say which tests are adjusted, since these tables have no column for the kind of test."""
    adjusted_tests = [name for name in tests["test"].unique() if "HC3" in name]
    is_adjusted = tests["test"].isin(adjusted_tests) & tests["p_value"].notna()
    return tests.assign(note=tests["note"].mask(is_adjusted, "adjusted for the covariates"))


def split_designs(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Split off the rows between groups. Without pairs, the first table has them too."""
    is_within = table["reference_group"] == ""
    return (table[is_within] if is_within.any() else table), table[~is_within]


def join_designs(first: pd.DataFrame, between: pd.DataFrame) -> pd.DataFrame:
    """Put together the table that `split_designs` split."""
    if between.empty or (first["reference_group"] != "").all():
        return first
    return pd.concat([first, between], ignore_index=True)
