"""What the page says of regions, networks and pairs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from numit.controls.readings import LEVEL
from numit.labels import PAIR_WORDS, joined, number, p_text
from numit.page.comparisons import Tables
from numit.tables.local_tests import CONTRAST, join_designs
from numit.tables.unique import REPORTED_ATOMS
from numit.titles import Titles


def _significant(table: pd.DataFrame, titles: Titles) -> list[Any]:
    found = table[table["p_fwe"] < LEVEL]
    # Few subjects leave many tied at the lowest p. Regions go by size, as some merely rebound.
    size = found[next(name for name in ("effect", "t", "size") if name in found)].abs()
    found = found.iloc[np.lexsort((-size, found["p_fwe"] * ("effect" not in found)))]
    named = [
        titles.name_contrast(row.group, row.condition, row.reference_group)
        for row in found.itertuples()
    ]
    return list(found.assign(title=named).itertuples())


def block_words(row: Any) -> str:
    if row.network_x == row.network_y:
        return f"within the network {row.network_x}"
    return f"between the networks {row.network_x} and {row.network_y}"


@dataclass(frozen=True)
class Places:
    """The rows that are significant, the strongest first, each with its comparison's `title`.

    The `families` count the maps of regions and matrices of networks that were corrected alone.
    """

    regions: list[Any]
    networks: list[Any]
    components: list[Any]
    region_families: int
    network_families: int
    blocks: int
    has_region_tests: bool

    def headline(self) -> tuple[str, str] | None:
        """The strongest difference in a network, if it holds over all the families too."""
        told = [row for row in self.networks if row.quantity != "sts_independent"]
        if not told or (first := told[0]).p_fwe * self.network_families >= LEVEL:
            return None
        name = first.quantity.removesuffix("_numit")
        alike = {
            row.quantity: row
            for row in self.networks
            if (row.title, block_words(row)) == (first.title, block_words(first))
            and row.difference * first.difference > 0
        }
        sizes = [
            f"{number(abs(row.difference))} {unit} (corrected {p_text(row.p_fwe)})"
            for form, unit in ((name, "nats"), (f"{name}_numit", "in NuMIT quantile"))
            if (row := alike.get(form))
        ]
        change = f"{'higher' if first.difference > 0 else 'lower'} by {joined(sizes)}"
        alone = ", as it is with no interaction" * (name == "sts" and "sts_independent" in alike)
        others = len({block_words(row) for row in told if row.title == first.title}) - 1
        more = f", and {others} more block{'s differ' if others > 1 else ' differs'}" * bool(others)
        text = f"{PAIR_WORDS[name]} {block_words(first)} is {change}{alone}{more}"
        return first.title, f"{text}; no control was applied."


def places(tables: Tables, titles: Titles) -> Places:
    regions = join_designs(tables["region_effects"], tables["group_region_effects"])
    regions = regions[regions["atom"].isin(REPORTED_ATOMS) & (regions["normalisation"] == "numit")]
    maps = len(regions.drop_duplicates([*CONTRAST, "measure", "atom"]))
    is_tested = bool(regions["p_value"].notna().any())
    if "network_tests" not in tables:
        return Places(_significant(regions, titles), [], [], maps, 0, 0, is_tested)
    networks = join_designs(tables["network_tests"], tables["group_network_tests"])
    told = networks[networks["quantity"] != "sts_independent"]
    families = len(told.drop_duplicates([*CONTRAST, "quantity"]))
    found = [_significant(own, titles) for own in (regions, networks, tables["pair_components"])]
    return Places(
        found[0], found[1], found[2], maps, families, len(told) // max(families, 1), is_tested
    )
