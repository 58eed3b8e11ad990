"""One subject's VAR models on disk, with the regions that they were fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from numit.arrays import Array
from numit.files import archive
from numit.files.atomic import PathLike
from numit.var.model import VarModel


@dataclass(frozen=True)
class Fits:
    """`regions` are rows of `channels`. `models` are by condition, any baseline first."""

    group: str
    subject: str
    channels: list[str]
    regions: Array
    models: Mapping[str, VarModel]


def save_fits(path: PathLike, fits: Fits) -> None:
    facts = {"group": fits.group, "subject": fits.subject, "channels": fits.channels}
    arrays = {
        "regions": fits.regions,
        "coefficients": np.stack([model.coefficients for model in fits.models.values()]),
        "noise_covariance": np.stack([model.noise_covariance for model in fits.models.values()]),
    }
    archive.save(path, "models", facts | {"conditions": list(fits.models)}, arrays)


def load_fits(path: PathLike) -> Fits:
    facts, arrays = archive.load(path, "models")
    models = map(VarModel, arrays["coefficients"], arrays["noise_covariance"])
    by_condition = dict(zip(facts["conditions"], models, strict=True))
    return Fits(
        facts["group"], facts["subject"], facts["channels"], arrays["regions"], by_condition
    )
