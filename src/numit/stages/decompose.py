"""The raw atoms of each of a subject's models."""

import numpy as np

from numit.pid.atoms import spread_atoms
from numit.stages.fit_var import Fits
from numit.stages.subset_tables import Block, region_names
from numit.var.atoms import decompose_var


def decompose(fits: Fits, split: int, measure: str) -> list[Block]:
    who = {"group": fits.group, "subject": fits.subject}
    regions = region_names(fits.channels, fits.regions, split)
    is_fitted = np.isin(np.arange(len(fits.regions)), fits.fitted)
    return [
        (
            who | {"condition": name} | regions,
            spread_atoms(decompose_var(model, split, measure), is_fitted),
        )
        for name, model in fits.models.items()
    ]
