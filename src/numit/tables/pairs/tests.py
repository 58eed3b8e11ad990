"""pair_tests.tsv, pair_components.tsv and network_tests.tsv, from the recordings' families."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.stats.contrast import Contrast, subtract_baseline
from numit.stats.evaluate import Permutations, adjust_for_fdr, fit_family, tabulate_estimate
from numit.stats.families import Component, Graph
from numit.tables.local_tests import CONTRAST, note_covariates
from numit.tables.pairs.families import FamilyKey, Layout

_SIDES = ["mean", "mean_reference", "difference"]
PAIR_COLUMNS = [*CONTRAST, "level", "quantity", "region_x", "region_y", *_SIDES]
PAIR_COLUMNS += ["p_value", "p_fdr", "note", "p_fwe", "component"]
COMPONENT_COLUMNS = [*CONTRAST, "quantity", "component", "size", "share_higher", "p_fwe", "regions"]
NETWORK_COLUMNS = [*CONTRAST, "quantity", "network_x", "network_y", "n_pairs", *_SIDES]
NETWORK_COLUMNS += ["ci_low", "ci_high", "t", "df", "p_value", "p_fwe", "note"]


def _find_rows(component: Component, layout: Layout) -> Any:
    """Return the places of a component's edges among all pairs."""
    places = np.zeros(layout.is_defined.shape, int)
    places[layout.pairs] = np.arange(len(layout.pairs[0]))
    return places[*component.edges.T]


def _number_components(count: int, components: Sequence[Component], layout: Layout) -> Any:
    """Return each pair's component, counted from 1, or NaN for a pair outside all components."""
    numbers = np.full(count, np.nan, object)
    for number, component in enumerate(components, start=1):
        numbers[_find_rows(component, layout)] = number
    return numbers


def _describe_components(
    tests: pd.DataFrame, components: Sequence[Component], layout: Layout
) -> Iterator[dict[str, Any]]:
    for number, component in enumerate(components, start=1):
        differences = tests["difference"].iloc[_find_rows(component, layout)]
        yield dict(tests.iloc[0][[*CONTRAST, "quantity"]]) | {
            "component": number,
            "size": component.size,
            "share_higher": (differences > 0).mean(),
            "p_fwe": component.p_value,
            "regions": ", ".join(layout.regions[np.unique(component.edges)]),
        }


def evaluate_families(
    families: Mapping[FamilyKey, pd.DataFrame],
    layout: Layout,
    contrasts: Sequence[Contrast],
    baseline: str | None,
    permutations: Permutations,
    threshold: float,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return the tests of pairs, the components whose |t| passes `threshold`, and the networks'."""
    graph = Graph(np.transpose(layout.pairs), threshold)
    pairs, components, networks = [], list[dict[str, Any]](), []
    for contrast in contrasts:
        for key, values in families.items():
            changes = subtract_baseline(values, baseline)
            family = fit_family(
                changes, contrast, permutations, graph if key.level == "pair" else None
            )
            tests = tabulate_estimate(contrast, layout.label_family(key), family.tests)
            tests = note_covariates(tests).rename(columns={"effect": "difference"})
            tests["p_fwe"] = family.p_fwe
            sides = contrast.average_sides(values if contrast.is_within_subjects else changes)
            tests["mean"], tests["mean_reference"] = sides
            if key.level == "block":
                networks.append(tests.loc[tests["network_x"] != "", NETWORK_COLUMNS])
            else:
                tests["p_fdr"] = adjust_for_fdr(tests["p_value"])
                tests["component"] = _number_components(len(tests), family.components, layout)
                pairs.append(tests[PAIR_COLUMNS])
                components += _describe_components(tests, family.components, layout)
    return (
        pd.concat(pairs, ignore_index=True),
        pd.DataFrame(components, columns=COMPONENT_COLUMNS),
        pd.concat(networks, ignore_index=True),
    )
