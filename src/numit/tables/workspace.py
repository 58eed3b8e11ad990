"""The synergistic workspace, with its gateways and broadcasters (Luppi et al. 2024)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from numit.arrays import Array
from numit.pid.phiid import synergy_gradient

GATEWAY, BROADCASTER, MEMBER, OUTSIDE = "gateway", "broadcaster", "workspace", "outside"
WORKSPACE_COLUMNS = ["group", "condition", "region", "network", "gradient"]
WORKSPACE_COLUMNS += ["participation_sts", "participation_rtr", "role", "note"]


def participation(strengths: Array, networks: Array) -> Array:
    """How evenly each region's positive strengths are spread over the networks."""
    positive = np.where(np.eye(len(strengths), dtype=bool), 0, np.fmax(strengths, 0))
    to_each = positive @ (networks[:, None] == np.unique(networks))
    totals = to_each.sum(axis=1, keepdims=True)
    return np.where(totals[:, 0] > 0, 1 - ((to_each / np.maximum(totals, 1e-300)) ** 2).sum(1), 0)


def _roles(sts: Array, rtr: Array, networks: Array) -> dict[str, Array | float | str]:
    gradient = synergy_gradient(sts, rtr)
    spread = {"participation_sts": sts, "participation_rtr": rtr}
    spread = {name: participation(own, networks) for name, own in spread.items()}
    lead = np.subtract(*map(rankdata, spread.values()))
    roles = np.select([gradient <= 0, lead > 0, lead < 0], [OUTSIDE, GATEWAY, BROADCASTER], MEMBER)
    shown = spread if networks.any() else dict.fromkeys(spread, np.nan)
    note = "" if networks.any() else "participation needs two networks or more"
    return {
        "gradient": gradient,
        **shown,
        "role": np.where(np.isnan(gradient), "", roles),
        "note": note,
    }


def workspace(means: Mapping[tuple[str, str], Array], regions: pd.DataFrame) -> pd.DataFrame:
    """`means` are the subjects' mean sts and rtr matrices, by group and condition."""
    names, networks = dict(regions[["region", "network"]]), pd.factorize(regions["network"])[0]
    return pd.concat(
        pd.DataFrame({"group": group, "condition": condition} | names | _roles(sts, rtr, networks))
        for (group, condition), (sts, rtr) in means.items()
    )
