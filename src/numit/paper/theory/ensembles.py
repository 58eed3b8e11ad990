"""The null ensembles themselves: Figs. 2 and 12, and Table IV."""

from typing import cast

import numpy as np
import pandas as pd

from numit.files.latex import latex_table
from numit.nulls.discrete import gates
from numit.paper.theory.sweeps import Settings, scalar_target_null, three_atoms
from numit.pid.atoms import Atoms


def _means(theory: Settings, sources: int) -> pd.DataFrame:
    null = scalar_target_null(theory, sources)
    return pd.DataFrame(
        {"sources": sources, "tmi": tmi, "atom": atom, "mean": (mean := values.mean())}
        | {"mean_share": mean / tmi}
        for tmi in np.linspace(*(theory["tmis"][key] for key in ("first", "last", "steps")))
        for atom, values in three_atoms(cast(Atoms, null.sample(tmi))).items()
    )


def distributions(theory: Settings) -> pd.DataFrame:
    """Fig. 2: histograms at two TMIs, as the parts "low" and "high", and the part "means"."""
    null, histograms = scalar_target_null(theory, 2), theory["histograms"]
    parts = [_means(theory, 2).assign(part="means")]
    for part in ("low", "high"):
        tmi = histograms[part]
        edges = np.linspace(0, tmi, histograms["bins"] + 1)
        for atom, values in three_atoms(cast(Atoms, null.sample(tmi))).items():
            # Rounding can put an atom a hair outside the range.
            density, _ = np.histogram(np.clip(values, 0, tmi), edges, density=True)
            bins = {"bin_start": edges[:-1], "bin_stop": edges[1:], "density": density}
            summary = {"mean": values.mean(), "mean_share": values.mean() / tmi}
            key = {"part": part, "sources": 2, "tmi": tmi, "atom": atom}
            parts.append(pd.DataFrame(key | summary | bins))
    return pd.concat(parts)


def by_dimension(theory: Settings) -> pd.DataFrame:
    """Fig. 12."""
    return pd.concat(_means(theory, sources) for sources in sorted(theory["source_sizes"]))


def tabulate_gates() -> dict[str, pd.DataFrame | str]:
    """Return Table IV, as a `tsv` table and as `tex`."""
    outputs = {f"Z{number}": gate.ravel() for number, gate in enumerate(gates(), start=1)}
    table = pd.DataFrame({"X": [0, 0, 1, 1], "Y": [0, 1, 0, 1], **outputs})
    caption = "The seven gates of the discrete null."
    return {"tsv": table, "tex": latex_table(caption, table.columns, table.astype(str).values)}
