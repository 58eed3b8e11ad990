"""What channels' names alone say of where they are."""

import re
from collections.abc import Sequence

from numit.anatomy.atlas import RegionTable, read_regions
from numit.recordings.recording import folded

_SCHAEFER = re.compile(
    r"(?:^|_)[LR]H[_ ](Vis|SomMot|DorsAttn|SalVentAttn|Limbic|Cont|Default|TempPar|Aud|Language"
    r"|Visual)(Cent|Peri|[ABC])?(?=_|$)"
)
_DERIVATION = re.compile(r"^(?:eeg|pol)[ _-]*|[-:](?:[am][12]|ref|avg?|le)$|\.+$")
# The old names of four electrodes.
_RENAMED = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}


def schaefer_networks(channels: Sequence[str]) -> dict[str, str]:
    """Regions that were added to the atlas, such as subcortical ones, come under "other"."""
    found = {name: own[1] + (own[2] or "") for name in channels if (own := _SCHAEFER.search(name))}
    return dict.fromkeys(channels, "other") | found if 2 * len(found) > len(channels) else {}


def atlas_of(channels: Sequence[str]) -> RegionTable | None:
    """The built-in atlas, if it has all these names."""
    atlas = read_regions("aal90")
    return atlas if set(map(folded, channels)) <= set(map(folded, atlas.names)) else None


def standard_electrodes(channels: Sequence[str]) -> dict[str, list[float]]:
    """Their places in the 10-05 system, in metres on the head, if nearly all are named by it."""
    bare = {name: _DERIVATION.sub("", folded(name)) for name in channels}
    if sum(bool(re.fullmatch(r"[a-z]{1,4}(z|\d\d?h?)", own)) for own in bare.values()) < 3:
        return {}
    import mne

    is_recent = "spherical_1005" in mne.channels.get_builtin_montages()
    montage = mne.channels.make_standard_montage(f"{'spherical' if is_recent else 'standard'}_1005")
    known = {name.lower(): place for name, place in montage.get_positions()["ch_pos"].items()}
    bare = {name: _RENAMED.get(own, own) for name, own in bare.items()}
    found = {name: known[own].tolist() for name, own in bare.items() if own in known}
    # Intracranial contacts have names such as C3 too, but none on a midline.
    on_a_cap = len(found) >= 0.8 * len(channels) and any(bare[name][0] in "po" for name in found)
    return found if on_a_cap else {}
