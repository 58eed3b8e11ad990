"""The null ensembles themselves: Figs. 2 and 12, and Table IV."""

from typing import cast

import numpy as np
import pandas as pd

from numit.files.latex import format_latex_table
from numit.nulls.discrete import list_gates
from numit.paper.theory.sweeps import (
    Settings,
    get_range,
    make_scalar_target_null,
    merge_unique_atoms,
)
from numit.pid.atoms import Atoms


def _tabulate_means(theory: Settings, sources: int) -> pd.DataFrame:
    """Tabulate each atom's mean over the null with `sources` sources, at each TMI."""
    null = make_scalar_target_null(theory, sources)
    rows = []
    for tmi in np.linspace(*get_range(theory["tmis"])):
        for atom, values in merge_unique_atoms(cast(Atoms, null.sample(tmi))).items():
            mean = values.mean()
            key = {"sources": sources, "tmi": tmi, "atom": atom}
            rows.append(key | {"mean": mean, "mean_share": mean / tmi})
    return pd.DataFrame(rows)


def tabulate_distributions(theory: Settings) -> pd.DataFrame:
    """Tabulate Fig. 2: histograms at two TMIs, as the parts "low" and "high", and the "means"."""
    null = make_scalar_target_null(theory, 2)
    histograms = theory["histograms"]
    parts = [_tabulate_means(theory, 2).assign(part="means")]
    for part in ("low", "high"):
        tmi = histograms[part]
        edges = np.linspace(0, tmi, histograms["bins"] + 1)
        for atom, values in merge_unique_atoms(cast(Atoms, null.sample(tmi))).items():
            # Rounding can put an atom a hair outside the range.
            density, _ = np.histogram(np.clip(values, 0, tmi), edges, density=True)
            bins = {"bin_start": edges[:-1], "bin_stop": edges[1:], "density": density}
            summary = {"mean": values.mean(), "mean_share": values.mean() / tmi}
            key = {"part": part, "sources": 2, "tmi": tmi, "atom": atom}
            parts.append(pd.DataFrame(key | summary | bins))
    return pd.concat(parts)


def tabulate_by_dimension(theory: Settings) -> pd.DataFrame:
    """Tabulate Fig. 12: the null's mean atoms for each number of sources."""
    return pd.concat(_tabulate_means(theory, sources) for sources in sorted(theory["source_sizes"]))


def tabulate_gates() -> dict[str, pd.DataFrame | str]:
    """Return Table IV, as a `tsv` table and as `tex`."""
    outputs = {f"Z{number}": gate.ravel() for number, gate in enumerate(list_gates(), start=1)}
    table = pd.DataFrame({"X": [0, 0, 1, 1], "Y": [0, 1, 0, 1], **outputs})
    caption = "The seven gates of the discrete null."
    return {
        "tsv": table,
        "tex": format_latex_table(caption, table.columns, table.astype(str).values),
    }
