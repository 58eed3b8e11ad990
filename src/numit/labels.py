"""How things are named in figures and tables."""

from collections.abc import Mapping

ATOM_LABELS = {
    "redundancy": "Redundancy",
    "unique": "Unique",
    "unique_x": "Unique X",
    "unique_y": "Unique Y",
    "synergy": "Synergy",
    "tmi": "TMI",
    "phi_wms": "Φ WMS",
    "phi_r": "Φ R",
}
NORMALISATION_LABELS = {"raw": "Raw", "nmi": "NMI", "numit": "NuMIT"}
SIMULATED = "Simulated data"


def shown(name: str, labels: Mapping[str, str]) -> str:
    return labels.get(name, name)
