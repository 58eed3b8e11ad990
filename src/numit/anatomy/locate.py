"""Each channel's region, network and position, from whatever states them."""

import difflib
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from numit.anatomy.atlas import RegionTable, read_regions
from numit.anatomy.names import atlas_of, schaefer_networks, standard_electrodes
from numit.anatomy.order import check_order
from numit.arrays import Array
from numit.errors import InputError, about, listed, refuse, suggestion
from numit.recordings.recording import Recording, folded, numbered_channels

T = TypeVar("T")
Places = dict[str, list[float]]
_MOST_NAMED = 5
_IN_ORDER = "The channels have no names, so they were taken in the order of `regions`."
_TEMPLATE_HEAD = (
    "Single regions cannot be trusted: through a template head, a region's signal is mostly its "
    "neighbours'."
)


@dataclass
class Anatomy:
    """All by channel. `positions` are millimetres in MNI space, or metres on the `scalp`."""

    regions: dict[str, str]
    networks: dict[str, str] = field(default_factory=dict)
    positions: Places = field(default_factory=dict)
    space: str = ""
    caution: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def rows(self) -> Iterator[dict[str, Any]]:
        for channel, region in self.regions.items():
            place = dict(zip("xyz", self.positions.get(channel, [np.nan] * 3), strict=True))
            row = {"channel": channel, "region": region, "network": self.networks.get(channel, "")}
            yield (
                row
                | place
                | {
                    "space": self.space,
                    "caution": self.caution,
                    "note": " ".join(dict.fromkeys([*self.notes, *self.warnings])),
                }
            )


def _once(names: Sequence[str]) -> list[str]:
    first: dict[str, str] = {}
    return [name for name in dict.fromkeys(names) if first.setdefault(folded(name), name) == name]


def _in_order(table: RegionTable, channels: Sequence[str], counts: set[int]) -> dict[str, str]:
    if counts != {len(table.names)}:
        raise InputError(
            f"It has {len(table.names)} regions, and the recordings have "
            f"{' or '.join(map(str, sorted(counts)))} channels without names to match them by. "
            "Give it a row for each channel, in their order."
        )
    numbered = zip(numbered_channels(len(table.names)), table.names, strict=True)
    return {channel: region for channel, region in numbered if channel in channels}


def _by_name(table: RegionTable, channels: Sequence[str]) -> dict[str, str]:
    spelled = {folded(name): name for name in channels}
    regions = {spelled[folded(name)]: name for name in table.names if folded(name) in spelled}
    free = [name for name in table.names if name not in regions.values()] or table.names
    unknown = [name for name in channels if name not in regions]
    problems = [
        f"It has no region for the channel {name!r}: {suggestion(name, free)}"
        for name in unknown[:_MOST_NAMED]
    ]
    rest = f"Nor has it {listed(unknown[_MOST_NAMED:])}. " * (len(unknown) > _MOST_NAMED)
    remedy = f"{rest}Rename or add the rows, or list the channels in `preprocessing.exclude`."
    refuse(problems + [remedy] * bool(problems))
    return regions


def _from_table(table: RegionTable, regions: dict[str, str]) -> Anatomy:
    def by_channel(values: Mapping[str, T]) -> dict[str, T]:
        return {channel: values[region] for channel, region in regions.items() if region in values}

    space = "mni" * bool(table.positions)
    return Anatomy(regions, by_channel(table.networks), by_channel(table.positions), space)


def _on_unused(table: RegionTable, seen: Collection[str]) -> list[str]:
    known = set(map(folded, seen))
    if not (unused := [name for name in table.names if folded(name) not in known]):
        return []
    return [f"`regions` lists {listed(unused)}, which no recording has."]


def _on_lone_networks(table: RegionTable) -> Iterator[str]:
    sizes = Counter(table.networks.values())
    larger = [name for name, size in sizes.items() if size > 1]
    for name in (name for name, size in sizes.items() if size == 1):
        for meant in difflib.get_close_matches(name, larger, n=1, cutoff=0.8):
            yield f"The network {name!r} has one region. Did you mean {meant!r}?"


def _stated(recordings: Sequence[Recording], key: str, channels: Sequence[str]) -> Places:
    """The mean over the recordings that state a channel's position."""
    every: dict[str, list[list[float]]] = {}
    for name, place in (item for own in recordings for item in getattr(own, key).items()):
        every.setdefault(folded(name), []).append(place)
    return {c: np.mean(every[folded(c)], axis=0).tolist() for c in channels if folded(c) in every}


def _positions(
    recordings: Sequence[Recording], channels: Sequence[str]
) -> Iterator[tuple[str, str, Places]]:
    """The space and the origin of each set that there may be, the most trusted first."""
    yield "mni", "the atlas image, taken as MNI", _stated(recordings, "coordinates", channels)
    yield "scalp", "the files' montage", _stated(recordings, "scalp", channels)
    yield "scalp", "the channels' names in the 10-05 system", standard_electrodes(channels)


def _can_be_drawn(positions: Places, channels: Sequence[str]) -> bool:
    are_apart = len({tuple(np.round(own, 4)) for own in positions.values()}) == len(positions)
    return are_apart and 2 * len(positions) > len(channels)


def _named(
    table: str,
    code_page: str | None,
    recordings: Sequence[Recording],
    correlations: Sequence[Array | None],
) -> Anatomy:
    channels = _once([name for own in recordings for name in own.channels])
    every = [[*own.channels, *own.dropped_channels] for own in recordings]
    regions = read_regions(table, code_page)
    with about(f"regions ({table})"):
        is_numbered = set(channels) <= set(numbered_channels(max(map(len, every))))
        if is_numbered and not set(channels) <= set(regions.names):
            anatomy = _from_table(regions, _in_order(regions, channels, set(map(len, every))))
            anatomy.warnings.append(_IN_ORDER)
            sources = [recording.source for recording in recordings]
            evidence = list(zip(sources, correlations, strict=False))
            anatomy.warnings += check_order(table, regions.names, evidence)
        else:
            anatomy = _from_table(regions, _by_name(regions, channels))
            anatomy.warnings += _on_unused(regions, [name for own in every for name in own])
    anatomy.warnings += _on_lone_networks(regions)
    return anatomy


def located(
    recordings: Sequence[Recording],
    table: str | None,
    code_page: str | None = None,
    facts: Sequence[Mapping[str, Any]] = (),
    correlations: Sequence[Array | None] = (),
) -> Anatomy:
    """Find each channel's region, network and position, inferring what `table` leaves out.

    `facts` are each recording's in the quality table. With each one's `correlations`, the order of
    channels without names is checked.
    """
    channels = _once([name for own in recordings for name in own.channels])
    if table:
        anatomy = _named(table, code_page, recordings, correlations)
    elif atlas := atlas_of(channels):
        anatomy = _from_table(atlas, _by_name(atlas, channels))
        anatomy.notes.append("The names are those of aal90, whose networks and positions are used.")
    else:
        anatomy = Anatomy({name: name for name in channels})
    if not anatomy.networks and (networks := schaefer_networks(list(anatomy.regions.values()))):
        anatomy.networks = {channel: networks[name] for channel, name in anatomy.regions.items()}
        anatomy.notes.append("The networks are those in the regions' Schaefer-style names.")
    for space, origin, positions in () if anatomy.positions else _positions(recordings, channels):
        if _can_be_drawn(positions, channels):
            anatomy.positions, anatomy.space = positions, space
            anatomy.notes.append(f"The positions come from {origin}.")
            break
    if anatomy.positions and (lost := [c for c in channels if c not in anatomy.positions]):
        anatomy.notes.append(f"{listed(lost)} have no position, and are tested but not drawn.")
    if any(own.get("head") == "template" for own in facts):
        anatomy.caution = _TEMPLATE_HEAD
        anatomy.warnings.append(_TEMPLATE_HEAD)
    return anatomy
