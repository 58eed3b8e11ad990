"""Making each condition and its baseline alike, and keeping the changed models on disk."""

from collections.abc import Mapping, Sequence

from numit.controls.control import Change, Control, Pair
from numit.files import archive
from numit.files.atomic import PathLike
from numit.stages.fit_var import Fits
from numit.var.model import VarModel

# For each condition but the baseline: the change to the baseline, and the change to itself.
Changes = Mapping[str, Sequence[Change]]


def apply_control(control: Control, fits: Fits) -> Changes:
    (_, baseline), *others = fits.models.items()
    return {name: control.equalise(Pair((baseline, model))) for name, model in others}


def save_changes(path: PathLike, changes: Changes) -> None:
    arrays = {}
    for number, sides in enumerate(changes.values()):
        for side, change in enumerate(sides):
            arrays[f"where{number}.{side}"] = change.where
            if change.models is not None:
                arrays[f"coefficients{number}.{side}"] = change.models.coefficients
                arrays[f"noise_covariance{number}.{side}"] = change.models.noise_covariance
    archive.save(path, "changes", {"conditions": list(changes)}, arrays)


def load_changes(path: PathLike) -> Changes:
    facts, arrays = archive.load(path, "changes")

    def change(key: str) -> Change:
        where = arrays[f"where{key}"]
        if not where.size:
            return Change(where, None)
        return Change(
            where, VarModel(arrays[f"coefficients{key}"], arrays[f"noise_covariance{key}"])
        )

    return {
        name: [change(f"{number}.{side}") for side in range(2)]
        for number, name in enumerate(facts["conditions"])
    }
