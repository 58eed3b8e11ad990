"""The leads on the ears and mastoids, which a scalp recording holds as references."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from numit.recordings.inference.channel_names import is_auxiliary
from numit.recordings.inference.channel_types import classify_sensor

_EARS = ("a1", "a2", "m1", "m2")
# What `classify_sensor` may give for a scalp electrode.
_MAYBE_SCALP = (None, "", "eeg", "csd")
_SCALP = re.compile(r"(?:fp|af|f[ct]?|cp?|tp?|po?|[oin])(?:z|[1-9]|10)")
_PREFIX = re.compile(r"^(?:eeg|pol)[ _-]*")


def _split_derivation(name: str) -> tuple[str, str]:
    """Return a channel's electrode and its reference, which is "" if the name gives none."""
    electrode, *rest = re.split(r"[-:_/–]", _PREFIX.sub("", name.lower()))
    reference = rest[0] if rest else ""
    return electrode.strip(" ."), reference.strip(" .")


def _is_on_the_scalp(electrodes: Collection[str]) -> bool:
    """Tell whether these electrodes are those of the 10-20 system or its extensions."""
    scalp = {name for name in electrodes if _SCALP.fullmatch(name)}
    if 2 * len(scalp) <= len(electrodes):
        return False
    # Intracranial contacts have names such as C3 too, but they count up and have no midline.
    has_midline = any(name.endswith("z") for name in scalp)
    stems = {name[:-1] for name in scalp}
    counts_up = any({f"{stem}1", f"{stem}2", f"{stem}3"} <= scalp for stem in stems)
    return has_midline or not counts_up


def has_scalp_names(names: Sequence[str]) -> bool:
    """Tell whether most channels are named as scalp electrodes, some of them on the midline."""
    electrodes = [_split_derivation(name)[0] for name in names]
    return any(name.endswith("z") for name in electrodes) and _is_on_the_scalp(electrodes)


def find_reference_leads(names: Sequence[str], types: Mapping[str, str]) -> set[str]:
    """Find the channels such as A1, M2 or A2-A1 among a scalp recording's.

    Elsewhere those names are cortex, the contacts of an implant, or BioSemi's first electrodes.
    """
    derivations = {
        name: _split_derivation(name)
        for name in names
        if not is_auxiliary(name) and classify_sensor(types.get(name, "")) in _MAYBE_SCALP
    }
    electrodes = {electrode for electrode, _ in derivations.values()}
    if not _is_on_the_scalp(electrodes - set(_EARS)):
        return set()
    references = Counter(reference for _, reference in derivations.values())
    leads = set()
    for name, (electrode, reference) in derivations.items():
        is_in_a_series = f"{electrode[:1]}3" in electrodes or f"{electrode[:1]}3" in references
        # A1-T3 in a bipolar chain records the temporal lobe. A1-Cz beside C3-Cz is only the ear.
        is_in_a_chain = _SCALP.fullmatch(reference) and 2 * references[reference] <= len(electrodes)
        if electrode in _EARS and not is_in_a_series and not is_in_a_chain:
            leads.add(name)
    return leads
