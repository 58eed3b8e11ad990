"""workspace.tsv: the synergistic workspace, with gateways and broadcasters (Luppi et al. 2024)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from numit.arrays import Array
from numit.pid.phiid import compute_synergy_gradient

GATEWAY, BROADCASTER, MEMBER, OUTSIDE = "gateway", "broadcaster", "workspace", "outside"
COLUMNS = ["group", "condition", "region", "network", "gradient"]
COLUMNS += ["participation_sts", "participation_rtr", "role", "note"]


def compute_participation(strengths: Array, networks: Array) -> Array:
    """Compute how evenly each region's positive strengths are spread over the networks."""
    positive = np.where(np.eye(len(strengths), dtype=bool), 0, np.fmax(strengths, 0))
    by_network = positive @ (networks[:, None] == np.unique(networks))
    totals = by_network.sum(axis=1)
    shares = by_network / np.maximum(totals, 1e-300)[:, None]
    return np.where(totals > 0, 1 - (shares**2).sum(axis=1), 0)


def _assign_roles(sts: Array, rtr: Array, networks: Array) -> dict[str, Any]:
    gradient = compute_synergy_gradient(sts, rtr)
    in_sts, in_rtr = (compute_participation(matrix, networks) for matrix in (sts, rtr))
    lead = rankdata(in_sts) - rankdata(in_rtr)
    cases = [np.isnan(gradient), gradient <= 0, lead > 0, lead < 0]
    roles = np.select(cases, ["", OUTSIDE, GATEWAY, BROADCASTER], MEMBER)
    columns = {"gradient": gradient, "role": roles}
    if not networks.any():
        return columns | {"note": "participation needs two networks or more"}
    return columns | {"participation_sts": in_sts, "participation_rtr": in_rtr, "note": ""}


def tabulate_workspace(
    means: Mapping[tuple[str, str], Array], regions: pd.DataFrame
) -> pd.DataFrame:
    """Give each region its role. `means` are the sts and rtr matrices, by group and condition."""
    networks, tables = pd.factorize(regions["network"])[0], []
    for (group, condition), (sts, rtr) in means.items():
        roles = _assign_roles(sts, rtr, networks)
        tables.append(
            regions[["region", "network"]].assign(group=group, condition=condition, **roles)
        )
    return pd.concat(tables, ignore_index=True).reindex(columns=COLUMNS)
