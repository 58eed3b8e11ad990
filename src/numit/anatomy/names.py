"""What channels' names alone say of where they are."""

import re
from collections.abc import Sequence

from numit.anatomy.atlas import RegionTable, read_regions
from numit.recordings.recording import fold_channel_name

# Each has the network as its first group.
_NETWORK_IN_NAME = (
    # Schaefer's and Yan's atlases, in Yeo's networks or Kong's, with their prefix and without.
    re.compile(r"(?i)7networks[\W_][LR]H[\W_]([a-z]+)"),
    re.compile(
        r"(?:^|[\W_])[LR]H[\W_]((?:Vis|Visual|SomMot|DorsAttn|SalVent?Attn|Limbic|Cont|Default"
        r"|TempPar|Aud|Language)(?:Cent|Peri|[ABC])?)(?=[\W_]|$)"
    ),
    # Gordon's atlas.
    re.compile(
        r"(?:^|_)[LR]_(Default|SMhand|SMmouth|Visual|FrontoParietal|Auditory|CinguloParietal"
        r"|MedialParietal|RetrosplenialTemporal|ParietoOccip|CinguloOperc|VentralAttn|Salience"
        r"|DorsalAttn)(?:_\d+)?$"
    ),
    # CONN's networks.
    re.compile(r"^networks\.([A-Za-z]+)\."),
)
_DERIVATION = re.compile(r"^(?:eeg|pol)[ _-]*|[-:](?:[am][12]|ref|avg?|le)$|\.+$")
_ELECTRODE = re.compile(r"[a-z]{1,4}(z|\d\d?h?)")
# How many names must look like an electrode's, and what share must be in the 10-05 system.
_FEWEST_ELECTRODES = 3
_LEAST_STANDARD_SHARE = 0.8
# The old names of four electrodes.
_RENAMED = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}


def parse_schaefer_networks(channels: Sequence[str]) -> dict[str, str]:
    """Return each channel's network, if most names hold one, as those of Schaefer's atlas do.

    Regions that were added to the atlas, such as subcortical ones, come under "other".
    """
    networks = {}
    for name in channels:
        matches = (pattern.search(name) for pattern in _NETWORK_IN_NAME)
        if match := next(filter(None, matches), None):
            networks[name] = match[1]
    if 2 * len(networks) <= len(channels):
        return {}
    return dict.fromkeys(channels, "other") | networks


def recognise_atlas(channels: Sequence[str]) -> RegionTable | None:
    """Return the built-in atlas, if it has all these names."""
    atlas = read_regions("aal90")
    return (
        atlas
        if set(map(fold_channel_name, channels)) <= set(map(fold_channel_name, atlas.names))
        else None
    )


def locate_electrodes(channels: Sequence[str]) -> dict[str, list[float]]:
    """Return the positions in the 10-05 system, in metres, if it names nearly all channels."""
    electrodes = {channel: _DERIVATION.sub("", fold_channel_name(channel)) for channel in channels}
    if sum(bool(_ELECTRODE.fullmatch(name)) for name in electrodes.values()) < _FEWEST_ELECTRODES:
        return {}
    import mne

    is_recent = "spherical_1005" in mne.channels.get_builtin_montages()
    montage = mne.channels.make_standard_montage("spherical_1005" if is_recent else "standard_1005")
    standard = {name.lower(): place for name, place in montage.get_positions()["ch_pos"].items()}
    electrodes = {channel: _RENAMED.get(name, name) for channel, name in electrodes.items()}
    positions = {
        channel: standard[name].tolist() for channel, name in electrodes.items() if name in standard
    }
    are_standard = len(positions) >= _LEAST_STANDARD_SHARE * len(channels)
    # Intracranial contacts have names such as C3 too, so a cap must also have a P or an O.
    has_posterior = any(electrodes[channel][0] in "po" for channel in positions)
    return positions if are_standard and has_posterior else {}
