"""region_effects.tsv: what each region adds to a subset's values, against the average region."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.recording import find_rows
from numit.stats.contrast import RECORDING, Contrast, subtract_baseline
from numit.stats.evaluate import Permutations, evaluate
from numit.tables.gaps import make_note_table
from numit.tables.local_tests import CONTRAST, note_covariates, select_shared_regions, split_designs
from numit.tables.values import QUANTITY, list_value_columns

_SUBSETS_FOR_A_REGION = 3
_COLUMNS = [*CONTRAST, *QUANTITY, "region", "network"]
_COLUMNS += ["effect", "ci_low", "ci_high", "t", "df", "p_value", "p_fwe", "note"]

# A subject's channels, and each subset as positions among the channels.
Drawn = tuple[Sequence[str], Array]


def explain_too_few(count: int, size: int, regions: int) -> str:
    """Say why `count` subsets of `size` regions cannot give each region's effect.

    Return an empty string if the subsets suffice.
    """
    if size == regions:
        return f"every subset holds all {regions} regions. Lower `subsets.regions`"
    needed = _SUBSETS_FOR_A_REGION * regions
    if count < needed:
        remedy = f"Set `subsets.count` to {needed} or more"
        return f"{count} subsets are too few for {regions} regions. {remedy}"
    return ""


def compute_region_weights(subsets: Array, regions: int) -> Array:
    """Compute the matrix from the subsets' values to the regions' effects, by least squares."""
    if reason := explain_too_few(len(subsets), subsets.shape[1], regions):
        raise InputError(reason)
    members = np.zeros((len(subsets), regions))
    np.put_along_axis(members, subsets, 1, axis=1)
    members -= members.mean(axis=0)
    products = members.T @ members
    if np.linalg.matrix_rank(products, hermitian=True) < regions - 1:
        raise InputError("the subsets are too few to tell all apart. Raise `subsets.count`")
    # The constant fills the one direction that the subsets leave open: the effects' sum.
    return np.linalg.solve(products + 1, members.T)


def _estimate_regions(table: pd.DataFrame, drawn: Drawn, regions: pd.DataFrame) -> pd.DataFrame:
    """Return one subject's effects, with a column for each quantity and region."""
    values: dict[tuple[str, ...], dict[tuple[str, ...], Array]] = {}
    for key, rows in table.groupby([*RECORDING, "measure", "normalisation"], sort=False):
        recording, (measure, normalisation) = key[:3], key[3:]
        for atom in list_value_columns(table):
            if atom != "tmi" or normalisation == "raw":
                by_quantity = values.setdefault(recording, {})
                by_quantity[measure, normalisation, atom] = rows[atom].to_numpy()
    stacked = np.array([list(by_quantity.values()) for by_quantity in values.values()])
    is_defined = ~np.isnan(stacked).any(axis=(0, 1))

    channels, subsets = drawn
    weights = compute_region_weights(subsets[is_defined], len(channels))
    weights = weights[find_rows(channels, regions["channel"])]
    weights -= weights.mean(axis=0)  # So that everyone's average is of the same regions.
    effects = stacked[..., is_defined] @ weights.T

    quantities = next(iter(values.values()))
    columns = [(*quantity, region) for quantity in quantities for region in regions["region"]]
    return pd.DataFrame(
        effects.reshape(len(values), -1),
        pd.MultiIndex.from_tuples(values, names=RECORDING),
        pd.MultiIndex.from_tuples(columns, names=[*QUANTITY, "region"]),
    )


def tabulate_region_effects(
    tables: Iterable[pd.DataFrame],
    subsets: Iterable[Drawn],
    regions: pd.DataFrame,
    contrasts: Sequence[Contrast],
    baseline: str | None,
    permutations: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """Test the regions that all subjects have, corrected over them for each quantity.

    `tables` has each subject's values in its `subsets`.
    """
    subsets = list(subsets)
    regions = select_shared_regions(regions, (channels for channels, _ in subsets))
    try:
        if len(regions) < 2:
            raise InputError(
                "the subjects share none. Give their channels the same names, or list the odd "
                "subjects in `exclude_subjects`"
            )
        subjects = zip(tables, subsets, strict=True)
        values = pd.concat([_estimate_regions(*subject, regions) for subject in subjects])
    except InputError as error:
        table = make_note_table(_COLUMNS, f"There are no effects by region: {error}.")
    else:
        changes = subtract_baseline(values, baseline)
        correction = Permutations(permutations, seed)
        table = evaluate(changes, contrasts, permutations=correction, family=QUANTITY)
        table = note_covariates(table).merge(regions[["region", "network"]], on="region")
        table["note"] = (table["note"] + " " + regions["caution"].iloc[0]).str.strip()
    first, between = split_designs(table[_COLUMNS])
    return {"first": first, "between": between}
