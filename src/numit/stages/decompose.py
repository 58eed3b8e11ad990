"""The raw atoms of each of a subject's models."""

from numit.stages.fit_var import Fits
from numit.stages.subset_tables import Block, region_names
from numit.var.atoms import decompose_var


def decompose(fits: Fits, split: int, measure: str) -> list[Block]:
    who = {"group": fits.group, "subject": fits.subject}
    regions = region_names(fits.channels, fits.regions, split)
    return [
        (who | {"condition": name} | regions, decompose_var(model, split, measure))
        for name, model in fits.models.items()
    ]
