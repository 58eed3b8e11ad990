"""Fixed systems under growing noise: Figs. 1, 3, 10, 11, 13 and 14.

Each function takes the `theory` section of the settings, and gives a row for each panel,
normalisation, atom and noise level.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import about
from numit.nulls.base import Null
from numit.nulls.discrete import DiscreteNull, gates, noisy_gate
from numit.nulls.gaussian import GaussianNull
from numit.nulls.linear import wishart_factor
from numit.pid.atoms import Atoms, Dims
from numit.pid.discrete import discrete_pid
from numit.pid.gaussian import MEASURES, gaussian_pid
from numit.streams import stream

Settings = Mapping[str, Any]
CHARACTERS = ("redundant", "unique", "synergistic")


def scalar_target_null(theory: Settings, sources: int) -> GaussianNull:
    dims = (sources // 2, sources - sources // 2, 1)
    rng = stream(theory["seed"], "gaussian null", sources)
    return GaussianNull(dims, theory["samples"], wishart=theory["wishart"], rng=rng)


def three_atoms(atoms: Atoms) -> dict[str, Array]:
    """Unique information as X plus Y. Under MMI the quantile of that sum is the larger of two."""
    join = np.maximum if atoms.normalisation == "numit" else np.add
    unique = join(atoms.unique_x, atoms.unique_y)
    return {"redundancy": atoms.redundancy, "unique": unique, "synergy": atoms.synergy}


def _rows(panel: str, levels: Mapping[str, Array], raw: Atoms, null: Null) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(
            {"panel": panel, "measure": raw.measure, "normalisation": atoms.normalisation}
            | {"atom": atom, **levels, "tmi": raw.tmi, "value": values}
        )
        for atoms in (raw, raw.nmi(), null.normalise(raw, exact=True))
        for atom, values in three_atoms(atoms).items()
        if atom != "unique" or MEASURES[raw.measure].one_unique
    )


def _covariances(system: Settings, gains: Array) -> Array:
    mixing = np.vstack([np.eye(len(system["coefficients"])), system["coefficients"]])
    covariances = np.tile(mixing @ np.array(system["sources"]) @ mixing.T, (len(gains), 1, 1))
    covariances[:, -1, -1] += gains * system["noise"]
    return covariances


def _gain_sweep(
    theory: Settings, panel: str, system: Settings, measure: str = "mmi"
) -> pd.DataFrame:
    gains = np.geomspace(*(theory["gains"][key] for key in ("first", "last", "steps")))
    null = scalar_target_null(theory, len(system["coefficients"]))
    dims: Dims = null.dims
    with about(f"theory.systems ({panel})"):
        raw = gaussian_pid(_covariances(system, gains), dims, measure)
        return _rows(panel, {"gain": gains}, raw, null)


def named_systems(theory: Settings) -> pd.DataFrame:
    """Figs. 1, 3 and 10: a panel for each of the systems given."""
    return pd.concat(_gain_sweep(theory, *named) for named in theory["systems"].items())


def correlation_and_coupling(theory: Settings) -> pd.DataFrame:
    """The published Fig. 3: Fig. 1's system, with another correlation or weight of X."""
    system, null = theory["systems"]["symmetric"], scalar_target_null(theory, 2)
    spreads, other = np.sqrt(np.diag(system["sources"])), system["coefficients"][1]
    changes: dict[str, Callable[[float], Settings]] = {
        "correlation": lambda r: {"sources": np.outer(spreads, spreads) * [[1, r], [r, 1]]},
        "coupling": lambda weight: {"coefficients": [weight, other]},
    }
    sweeps = []
    for panel, change in changes.items():
        levels = np.linspace(*(theory[f"{panel}s"][key] for key in ("first", "last", "steps")))
        covariances = [_covariances({**system, **change(own)}, np.ones(1))[0] for own in levels]
        with about(f"theory.{panel}s"):
            sweeps.append(_rows(panel, {"level": levels}, gaussian_pid(covariances), null))
    return pd.concat(sweeps).assign(other_coupling=other)


def other_measures(theory: Settings) -> pd.DataFrame:
    """Fig. 11."""
    system = theory["systems"]["symmetric"]
    return pd.concat(_gain_sweep(theory, name.upper(), system, name) for name in ("ccs", "dep"))


def random_systems(theory: Settings) -> pd.DataFrame:
    """Fig. 13: one seeded draw from the null's own law for each size."""
    sweeps = []
    for size in theory["random_sizes"]:
        rng = stream(theory["seed"], "random system", size)
        sources, noise = (wishart_factor(rng, 1, d, theory["wishart"])[0] for d in (size, 1))
        system = {"sources": sources @ sources.T, "noise": noise.item() ** 2}
        system["coefficients"] = rng.standard_normal(size)
        sweeps.append(_gain_sweep(theory, f"{size} sources", system))
    return pd.concat(sweeps)


def noisy_gates(theory: Settings) -> pd.DataFrame:
    """Fig. 14. At a flip probability of ½ the TMI is zero, so that level has no rows."""
    flips = np.linspace(*(theory["flips"][key] for key in ("first", "last", "steps")))
    flips = flips[np.abs(flips - 0.5) > 1e-3]
    rng = stream(theory["seed"], "discrete null")
    null = DiscreteNull(theory["samples"], alpha=theory["alpha"], rng=rng)
    sweeps = []
    for character in CHARACTERS:
        system = theory["gates"][character]
        joint = noisy_gate(gates()[system["gate"] - 1], np.reshape(system["inputs"], (2, 2)), flips)
        with about(f"theory.gates.{character}"):
            rows = _rows(character, {"flip": flips}, discrete_pid(joint), null)
        sweeps.append(rows.assign(gate=system["gate"]))
    return pd.concat(sweeps)
