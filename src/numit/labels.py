"""How things are named in figures and tables."""

import math
from collections.abc import Callable, Mapping, Sequence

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
PAIR_LABELS = {"rtr": "rtr", "sts": "sts", "phi_r": "Φ_R"}
PAIR_LABELS |= {f"{name}_numit": f"NuMIT {label}" for name, label in PAIR_LABELS.items()}
PAIR_LABELS["sts_independent"] = "sts, no interaction"
PAIR_WORDS = {"rtr": "redundancy (rtr)", "sts": "synergy (sts)", "phi_r": "integration (Φ_R)"}
SIMULATED = "Simulated data"


def shown(name: str, labels: Mapping[str, str]) -> str:
    return labels.get(name, name)


def joined(names: Sequence[str], show: Callable[[str], str] = str, last: str = "and") -> str:
    """As in "a, b and c"."""
    *others, final = map(show, names)
    return f"{', '.join(others)} {last} {final}" if others else final


def quantity_label(measure: str, atom: str, normalisation: str = "numit") -> str:
    if atom == "tmi":
        return "TMI (nats)"
    name = ATOM_LABELS[atom]
    return f"{NORMALISATION_LABELS[normalisation]} {measure.upper()} {name[0].lower()}{name[1:]}"


def number(value: float, sign: bool = False) -> str:
    """To three decimals, or to two digits where those would show less."""
    if math.isnan(value):
        return "n/a"
    digits = ".3f" if abs(value) >= 0.01 or value == 0 else "#.2g" if abs(value) >= 1e-4 else ".4f"
    return format(value, "+" * sign + digits).replace("-", "\N{MINUS SIGN}")


def p_text(p_value: float) -> str:
    if math.isnan(p_value):
        return "no test"
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.{3 if p_value < 0.1 else 2}f}"
