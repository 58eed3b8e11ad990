"""How many samples a subset of each recording is fitted on, and making recordings alike in that.

A fit on N samples gains about n²p / 2N nats by chance, so a shorter recording would seem to carry
more information.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from numit.arrays import Array, check_whole_number
from numit.errors import InputError, prefix_errors
from numit.notes import Kind, Note, is_kind
from numit.stages.chance import estimate_chance_tmi
from numit.stages.pieces import Outline, are_alike, find_common_layout, place_pieces

# Recordings whose chance TMIs differ by no more than this keep their lengths.
_HARMLESS_NATS = 0.01


def _is_biased_by_length(samples: Sequence[float], regions: int, order: int) -> bool:
    """Tell whether chance adds notably more TMI to the shortest recording than to the longest."""
    in_shortest = estimate_chance_tmi(min(samples), regions, order)
    in_longest = estimate_chance_tmi(max(samples), regions, order)
    return in_shortest - in_longest > _HARMLESS_NATS


@dataclass(frozen=True)
class Use:
    """Which of a recording's samples its subsets use.

    Each subset draws so many `epochs`, and takes the first `lengths` samples of each. An epoch of
    length 0 is not drawn. With `places`, the epochs are pieces at these (epoch, start).
    """

    lengths: Array
    epochs: int
    order: int
    notes: list[str]
    places: Array | None = None

    @property
    def samples(self) -> float:
        """The number of an average subset's samples that have a full past in their epoch."""
        return self.epochs * float((self.lengths[self.lengths > 0] - self.order).mean())

    def match_samples(self, samples: float, shorten: bool) -> "Use":
        """Cut a subset down to `samples` samples. Without `shorten`, only note the excess.

        Epochs of one length are cut by drawing fewer. The rest comes off the epochs' ends.
        """
        if self.samples - samples < 0.5:
            return self
        if not shorten:
            text = (
                "is longer than a recording that it is compared with, which biases the comparison"
            )
            return replace(self, notes=[*self.notes, Note(Kind.UNEVEN, text)])
        usable = np.maximum(self.lengths - self.order, 0)
        epochs = self.epochs
        if len(set(usable[usable > 0])) == 1:
            epochs = int(np.ceil(samples / usable.max() - 1e-9))
        total = samples * np.count_nonzero(usable) / epochs
        # Rounding the running total, not each length, keeps the sum exact.
        running_total = np.round(np.cumsum(usable) * total / usable.sum())
        kept = np.diff(running_total, prepend=0).astype(int)
        shortened = Note(
            Kind.SHORTENED,
            f"is fitted on {samples:.0f} of {self.samples:.0f} samples, to match the shortest "
            "recording that it is compared with",
        )
        notes = self.notes
        if epochs != self.epochs:  # A subset no longer uses them all.
            notes = [note for note in notes if not is_kind(note, Kind.FEWER_EPOCHS)]
        lengths = np.where(kept > 0, kept + self.order, 0)
        return Use(lengths, min(epochs, int((kept > 0).sum())), self.order, [*notes, shortened])


def plan_epoch_use(lengths: Array, whole: bool, asked_epochs: int, order: int) -> Use:
    """Plan how subsets use epochs of these lengths, without regard to other recordings.

    Each subset draws the `asked_epochs` of the settings, or takes all of a `whole` recording.
    """
    check_whole_number("epochs", asked_epochs)
    is_usable = lengths > check_whole_number("order", order)
    available = int(is_usable.sum())
    if not available:
        raise InputError(
            f"There are too few samples: the longest epoch has {lengths.max()}, and a "
            f"VAR({order}) model needs more. Use longer epochs or a lower order."
        )
    notes = []
    if available < len(lengths):
        notes.append(f"has {len(lengths) - available} piece(s) too short for a VAR({order})")
    if available < asked_epochs and not whole:
        text = (
            f"has {available} of the {asked_epochs} epochs asked for, so each subset uses them all"
        )
        notes.append(Note(Kind.FEWER_EPOCHS, text))
    epochs = available if whole else min(asked_epochs, available)
    return Use(lengths * is_usable, epochs, order, notes)


def plan_use(outline: Outline, asked_epochs: int, order: int) -> Use:
    """Plan one recording's use as `plan_epoch_use` does, and name the recording in any error."""
    with prefix_errors(outline.source):
        return plan_epoch_use(np.array(outline.lengths), outline.whole, asked_epochs, order)


def _cut_into_like_pieces(
    outlines: Sequence[Outline],
    all_outlines: Sequence[Outline],
    asked_epochs: int,
    regions: int,
    order: int,
) -> Iterator[Use]:
    """Yield a use for each of `outlines`, in pieces that each of `all_outlines` can supply."""
    layout = find_common_layout(all_outlines, order)
    is_any_whole = any(outline.whole for outline in all_outlines)
    most_broken = min(
        all_outlines, key=lambda outline: np.average(outline.lengths, weights=outline.lengths)
    )
    usable_samples = sum(layout) - order * len(layout)
    if usable_samples < regions * (order + 1) + 2:
        raise InputError(
            f"{most_broken.source} is so broken up that only {sum(layout)} samples are left once "
            "the compared recordings are cut into pieces of matching lengths. List its subject "
            "in `exclude_subjects`, or set `subsets.equal_samples` to false and accept the bias."
        )
    length_range = " to ".join(map(str, sorted({min(layout), max(layout)})))
    n_drawn = len(layout) if is_any_whole else min(asked_epochs, len(layout))
    for outline in outlines:
        pieces = place_pieces(outline, layout, repeat=not is_any_whole)
        places, lengths = pieces[:, :2], pieces[:, 2]
        text = (
            f"is fitted on {n_drawn} piece(s) of {length_range} samples, each centred and "
            f"scaled separately, which come from {lengths.sum()} of its {sum(outline.lengths)} "
            "samples"
        )
        if outline == most_broken:
            notes: list[str] = [
                Note(Kind.CUT_ALIKE, text),
                Note(Kind.MOST_BROKEN, "is the most broken up"),
            ]
        else:
            notes = [Note(Kind.CUT_ALIKE, f"{text}, to match {most_broken.source}")]
        yield Use(lengths, n_drawn, order, notes, places)


def plan_equal_uses(
    outlines: Sequence[Outline],
    elsewhere: Sequence[Outline],
    sizes: Mapping[str, int],
    order: int,
) -> list[Use]:
    """Plan a use for each of `outlines`, so that length and pieces bias no comparison.

    They are compared with each other, and with the recordings `elsewhere` in the study. `sizes` is
    the section `subsets` of the settings.
    """
    all_outlines = [*outlines, *dict.fromkeys(elsewhere)]
    shorten = bool(sizes["equal_samples"])
    asked_epochs = sizes["epochs"]
    all_uses = [plan_use(outline, asked_epochs, order) for outline in all_outlines]
    samples = [use.samples for use in all_uses]
    uses = all_uses[: len(outlines)]
    if not are_alike(all_outlines):
        if shorten:
            return list(
                _cut_into_like_pieces(outlines, all_outlines, asked_epochs, sizes["regions"], order)
            )
        text = (
            "differs in its runs, gaps or epoch lengths from a recording that it is compared "
            "with, which biases the comparison"
        )
        return [replace(use, notes=[*use.notes, Note(Kind.UNEVEN, text)]) for use in uses]
    if _is_biased_by_length(samples, sizes["regions"], order):
        return [use.match_samples(min(samples), shorten) for use in uses]
    return uses
