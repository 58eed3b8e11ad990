"""How many samples a subset of each recording is fitted on, and making recordings alike in that.

A fit on N samples gains about n²p / 2N nats by chance, so a shorter recording would seem to carry
more information.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from numit.arrays import Array, whole_number
from numit.errors import InputError, about
from numit.notes import Kind, Note, is_kind
from numit.stages.pieces import Outline, are_alike, common_layout, placed

_HARMLESS_NATS = 0.01


def chance_tmi(samples: float, regions: int, order: int) -> float:
    return regions**2 * order / (2 * samples)


def thinness(samples: float, regions: int, order: int) -> list[str]:
    """A note where there are under ten samples for each of a channel's coefficients."""
    if samples >= 10 * regions * order:
        return []
    chance = chance_tmi(samples, regions, order)
    text = (
        f"has only {samples:.0f} samples in a subset, so chance alone adds some {chance:.1f} nats"
    )
    return [Note(Kind.FEW_SAMPLES, f"{text} to its TMI")]


def lengths_matter(samples: Sequence[float], regions: int, order: int) -> bool:
    most, least = (chance_tmi(count, regions, order) for count in (min(samples), max(samples)))
    return most - least > _HARMLESS_NATS


@dataclass(frozen=True)
class Use:
    """Each subset draws `epochs` of the epochs, and takes their first `lengths` samples.

    An epoch of length 0 is not drawn. With `places`, they are pieces at these (epoch, start).
    """

    lengths: Array
    epochs: int
    order: int
    notes: list[str]
    places: Array | None = None

    @property
    def samples(self) -> float:
        """Those of an average subset that have a full past in their epoch."""
        return self.epochs * float((self.lengths[self.lengths > 0] - self.order).mean())

    def matched(self, samples: float, shorten: bool) -> "Use":
        """Cut to `samples`: by fewer epochs where they are alike, and the rest off their ends."""
        if self.samples - samples < 0.5:
            return self
        if not shorten:
            text = (
                "is longer than a recording that it is compared with, which biases the comparison"
            )
            return replace(self, notes=[*self.notes, Note(Kind.UNEVEN, text)])
        usable, epochs = np.maximum(self.lengths - self.order, 0), self.epochs
        if len(set(usable[usable > 0])) == 1:
            epochs = int(np.ceil(samples / usable.max() - 1e-9))
        total = samples * np.count_nonzero(usable) / epochs
        # Rounding the running total, not each length, keeps the sum exact.
        kept = np.diff(np.round(np.cumsum(usable) * total / usable.sum()), prepend=0).astype(int)
        note = Note(
            Kind.SHORTENED,
            f"is fitted on {samples:.0f} of {self.samples:.0f} samples, to match the shortest "
            "recording that it is compared with",
        )
        notes = [
            own
            for own in self.notes
            if epochs == self.epochs or not is_kind(own, Kind.FEWER_EPOCHS)
        ]
        lengths = np.where(kept > 0, kept + self.order, 0)
        return Use(lengths, min(epochs, int((kept > 0).sum())), self.order, [*notes, note])


def planned_use(lengths: Array, whole: bool, asked: int, order: int) -> Use:
    """`asked` is the number of epochs that the settings want in each subset."""
    whole_number("epochs", asked)
    usable = lengths > whole_number("order", order)
    if not (available := int(usable.sum())):
        raise InputError(
            f"There are too few samples: the longest epoch has {lengths.max()}, for a "
            f"VAR({order}). Use longer epochs or a lower order."
        )
    notes = []
    if available < len(lengths):
        notes.append(f"has {len(lengths) - available} stretch(es) too short for a VAR({order})")
    if available < asked and not whole:
        text = f"has {available} of the {asked} epochs asked for, so each subset uses them all"
        notes.append(Note(Kind.FEWER_EPOCHS, text))
    return Use(lengths * usable, available if whole else min(asked, available), order, notes)


def use_of(outline: Outline, asked: int, order: int) -> Use:
    with about(outline.source):
        return planned_use(np.array(outline.lengths), outline.whole, asked, order)


def _in_like_pieces(
    own: Sequence[Outline], everyone: Sequence[Outline], asked: int, regions: int, order: int
) -> Iterator[Use]:
    layout, whole = common_layout(everyone, order), any(other.whole for other in everyone)
    most_broken = min(everyone, key=lambda other: np.average(other.lengths, weights=other.lengths))
    if sum(layout) - order * len(layout) < regions * (order + 1) + 2:
        raise InputError(
            f"{most_broken.source} is so broken up that the recordings to compare have only "
            f"{sum(layout)} samples in like pieces. List its subject in `exclude_subjects`, or "
            "set `subsets.equal_samples` to false and accept the bias."
        )
    sizes = " to ".join(map(str, sorted({min(layout), max(layout)})))
    drawn = len(layout) if whole else min(asked, len(layout))
    for outline in own:
        places = placed(outline, layout, repeat=not whole)
        text = (
            f"is fitted on {drawn} piece(s) of {sizes} samples, each centred and scaled alone, "
            f"which come from {places[:, 2].sum()} of its {sum(outline.lengths)} samples"
        )
        text += f", to be like {most_broken.source}" * (outline != most_broken)
        yield Use(places[:, 2], drawn, order, [Note(Kind.CUT_ALIKE, text)], places[:, :2])


def equal_uses(
    own: Sequence[Outline],
    elsewhere: Sequence[Outline],
    sizes: Mapping[str, int],
    order: int,
) -> list[Use]:
    """How to use our `own` recordings, which are compared with each other and those `elsewhere`.

    `sizes` is the section `subsets` of the settings.
    """
    everyone, shorten = [*own, *dict.fromkeys(elsewhere)], bool(sizes["equal_samples"])
    uses = [use_of(outline, sizes["epochs"], order) for outline in everyone]
    samples, uses = [use.samples for use in uses], uses[: len(own)]
    if not are_alike(everyone):
        if shorten:
            return list(_in_like_pieces(own, everyone, sizes["epochs"], sizes["regions"], order))
        text = "is in other pieces than a recording that it is compared with, which is a bias"
        return [replace(use, notes=[*use.notes, Note(Kind.UNEVEN, text)]) for use in uses]
    if lengths_matter(samples, sizes["regions"], order):
        return [use.matched(min(samples), shorten) for use in uses]
    return uses
