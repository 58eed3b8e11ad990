"""What the type that a file states for a channel means, in any format's words."""

import re
from collections.abc import Mapping

from numit.recordings.recording import SENSORS

# By a pattern for the whole type: MNE's name for that sensor, or "" for another brain signal.
_BRAIN = {
    **{re.escape(kind): kind for kind in SENSORS},
    r".*planar.*|meg grad": "grad",
    r"meg|meg ?(mag|other|grad|gradaxial|axial)": "mag",
    r"eeg.+|ieeg|lfp|src|source|scout|nirs.*|optical.*": "",
}
_NO_TYPE = re.compile(r"|n/a|unknown|nan|\[\]|\d+")
# These are no brain signals even where no channel is typed as one.
_AUXILIARY = re.compile(
    r"ref|trig|stim|e[ck]g|eog|emg|headloc|clock|adc|resp|phys|gsr|hlu|fiterr|no_?loc|bio|chpi"
    r"|exci|ias|syst|dipole|gof|temp|eyegaze|pupil|fnirs_"
)


def sensor_of(stated: str) -> str | None:
    """None unless the type says that the channel records a brain."""
    return next(
        (kind for words, kind in _BRAIN.items() if re.fullmatch(words, stated.lower())), None
    )


def not_brain(types: Mapping[str, str]) -> dict[str, str]:
    """The reason, by channel. Source time series are often "misc", in files with no sensors."""
    has_brain = any(sensor_of(stated) is not None for stated in types.values())
    return {
        name: f"type {stated}"
        for name, stated in types.items()
        if sensor_of(stated) is None and not _NO_TYPE.fullmatch(stated.lower())
        if has_brain or _AUXILIARY.search(stated.lower())
    }
