"""Making each condition and its baseline alike, and keeping the changes on disk."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

from numit.controls.control import Change, Control, Side, Signals, members
from numit.errors import about
from numit.files import archive
from numit.files.atomic import PathLike
from numit.recordings.cleaning.pooling import rows_of
from numit.stages.fit_var import Fits, fit_each_subset
from numit.stages.sample_subsets import Recordings, Subsets

Load = Callable[[], tuple[Recordings, Subsets]]


@dataclass(frozen=True)
class Changes:
    """What a control does to the first so many `subsets`.

    `sides` has, for each condition but the baseline, the change to the baseline and to itself.
    """

    control: str
    subsets: int
    sides: Mapping[str, Sequence[Change]]


def sides_of(fits: Fits, load: Load, method: str, subsets: int | None = None) -> dict[str, Side]:
    """By condition. `load` is called only if a control needs the signals. None is all `subsets`."""
    first, load = slice(subsets), cache(load)
    numbers = fits.fitted[first]

    def signals(condition: str) -> Signals:
        recordings, drawn = load()
        recording, order = recordings[condition].recording, fits.models[condition].order
        rows = rows_of(recording, drawn.channels)
        chosen = drawn.regions[numbers], drawn.epochs[condition][numbers]
        return Signals(
            [epoch[rows] for epoch in drawn.in_use(condition, recording)],
            lambda epochs: fit_each_subset(epochs, *chosen, order, method)[0],
        )

    return {
        name: Side(
            members(model, first),
            fits.channels,
            fits.regions[numbers],
            cache(partial(signals, name)),
        )
        for name, model in fits.models.items()
    }


def apply_control(
    control: Control, fits: Fits, load: Load, method: str, subsets: int | None = None
) -> Changes:
    (_, baseline), *others = sides_of(fits, load, method, subsets).items()
    with about(f"Subject {fits.subject!r}, under the control {control.name!r}"):
        sides = {name: control.equalise([baseline, side], paired=True) for name, side in others}
    return Changes(control.name, len(baseline.regions), sides)


def save_changes(path: PathLike, changes: Changes) -> None:
    arrays = {
        f"{number}.{side}.{name}": values
        for number, sides in enumerate(changes.sides.values())
        for side, change in enumerate(sides)
        for name, values in {"where": change.where, **change.values}.items()
    }
    facts = {"control": changes.control, "subsets": changes.subsets}
    archive.save(path, "changes", facts | {"conditions": list(changes.sides)}, arrays)


def load_changes(path: PathLike) -> Changes:
    facts, arrays = archive.load(path, "changes")

    def change(key: str) -> Change:
        own = {name.removeprefix(key): arrays[name] for name in arrays if name.startswith(key)}
        return Change(own.pop("where"), own)

    sides = {
        name: [change(f"{number}.{side}.") for side in range(2)]
        for number, name in enumerate(facts["conditions"])
    }
    return Changes(facts["control"], facts["subsets"], sides)
