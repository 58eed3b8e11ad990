"""The baseline's fits, for a null that draws its dynamics from them."""

import math
from collections.abc import Iterable

import numpy as np

from numit.arrays import Array
from numit.files import archive
from numit.files.atomic import PathLike
from numit.stages.fits import Fits

_POOL_SIZE = 2_000


def pool_baselines(subjects: Iterable[Fits], count: int) -> Array:
    """Pool equally many baseline models of `count` subjects, whose subsets are in random order."""
    per_subject = math.ceil(_POOL_SIZE / count)
    baselines = (next(iter(fits.models.values())) for fits in subjects)
    return np.concatenate([model.coefficients[:per_subject] for model in baselines])


def save_pool(path: PathLike, pool: Array) -> None:
    """Save the pooled coefficients."""
    archive.save(path, "null_pool", {}, {"pool": pool})
