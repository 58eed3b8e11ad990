"""What the page says of regions, networks and pairs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from numit.labels import PAIR_WORDS, format_number, format_p_value, join_with_and
from numit.page.comparisons import Tables
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.local_tests import CONTRAST, join_designs
from numit.tables.unique import REPORTED_ATOMS
from numit.titles import Titles

# The sts that the regions would have with no interaction. It is only there to set sts against.
_INDEPENDENT_STS = "sts_independent"


def _list_significant(table: pd.DataFrame, titles: Titles) -> list[Any]:
    """Return the significant rows, the strongest first, each with its comparison's `title`."""
    significant = table[table["p_fwe"] < SIGNIFICANCE_LEVEL]
    if "effect" in significant:
        # Regions go by size alone, as some merely rebound.
        order = np.argsort(-significant["effect"].abs().to_numpy(), kind="stable")
    else:
        # Few subjects leave many tied at the lowest p, and size breaks the tie.
        sizes = significant["t" if "t" in significant else "size"].abs()
        order = np.lexsort((-sizes, significant["p_fwe"]))
    significant = significant.iloc[order]
    row_titles = [
        titles.name_contrast(row.group, row.condition, row.reference_group)
        for row in significant.itertuples()
    ]
    return list(significant.assign(title=row_titles).itertuples())


def name_block(row: Any) -> str:
    """Say which block of the matrix of networks a row tests, as in "within the network A"."""
    if row.network_x == row.network_y:
        return f"within the network {row.network_x}"
    return f"between the networks {row.network_x} and {row.network_y}"


@dataclass(frozen=True)
class Places:
    """The rows that are significant, the strongest first, each with its comparison's `title`.

    The `families` count the maps of regions and matrices of networks that were corrected alone,
    and `blocks` counts the blocks of one such matrix.
    """

    regions: list[Any]
    networks: list[Any]
    components: list[Any]
    region_families: int
    network_families: int
    blocks: int
    has_region_tests: bool

    def describe_strongest_block(self) -> tuple[str, str] | None:
        """Return a title and a text for the strongest difference in a network.

        Return None unless it holds when corrected over all the families too.
        """
        reported = [row for row in self.networks if row.quantity != _INDEPENDENT_STS]
        if not reported or reported[0].p_fwe * self.network_families >= SIGNIFICANCE_LEVEL:
            return None
        strongest = reported[0]
        block = name_block(strongest)
        quantity = strongest.quantity.removesuffix("_numit")
        agreeing = {
            row.quantity: row
            for row in self.networks
            if row.title == strongest.title
            and name_block(row) == block
            and row.difference * strongest.difference > 0
        }

        sizes = []
        for form, unit in ((quantity, "nats"), (f"{quantity}_numit", "in NuMIT quantile")):
            if form in agreeing:
                size = format_number(abs(agreeing[form].difference))
                sizes.append(f"{size} {unit} (corrected {format_p_value(agreeing[form].p_fwe)})")
        direction = "higher" if strongest.difference > 0 else "lower"
        text = f"{PAIR_WORDS[quantity]} {block} is {direction} by {join_with_and(sizes)}"
        if quantity == "sts" and _INDEPENDENT_STS in agreeing:
            text += ", as it is with no interaction"

        other_count = len({name_block(row) for row in reported if row.title == strongest.title}) - 1
        if other_count:
            differ = "blocks differ" if other_count > 1 else "block differs"
            text += f", and {other_count} more {differ}"
        return strongest.title, f"{text}; no control was applied."


def find_places(tables: Tables, titles: Titles) -> Places:
    """Find the regions, blocks of networks and sets of connected pairs that differ."""
    regions = join_designs(tables["region_effects"], tables["group_region_effects"])
    regions = regions[regions["atom"].isin(REPORTED_ATOMS) & (regions["normalisation"] == "numit")]
    regions_only = Places(
        regions=_list_significant(regions, titles),
        networks=[],
        components=[],
        region_families=len(regions.drop_duplicates([*CONTRAST, "measure", "atom"])),
        network_families=0,
        blocks=0,
        has_region_tests=bool(regions["p_value"].notna().any()),
    )
    if "network_tests" not in tables:
        return regions_only

    networks = join_designs(tables["network_tests"], tables["group_network_tests"])
    reported = networks[networks["quantity"] != _INDEPENDENT_STS]
    family_count = len(reported.drop_duplicates([*CONTRAST, "quantity"]))
    return replace(
        regions_only,
        networks=_list_significant(networks, titles),
        components=_list_significant(tables["pair_components"], titles),
        network_families=family_count,
        blocks=len(reported) // max(family_count, 1),
    )
