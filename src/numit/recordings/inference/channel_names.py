"""The names that give away a channel as no brain signal. Most formats carry no types."""

import re
from collections.abc import Collection, Sequence

# A word starts where no letter precedes it, so PreCG, the precentral gyrus, is no ECG.
_WORDS = re.compile(
    r"(?<![a-z])(?:(?:e[ck]g|[hvlrisbu]{0,2}eog|[lr]?emg|exg\d|gsr|sa?p?o2|(?:et)?co2|ppg|plet"
    r"|airflow|snor|gyro|accel|battery|timestamp|photic|photodiode|pupil|ergo?[\W_\d])"
    r"|(?:sti|stim|trig|trigger|status|markers?|events?|resp|respiration|misc|aux|chpi|uppt|uadc"
    r"|udac|sclk|hlc|hadc|hdac|htrg|eda|gaze|counter|annotations)(?![a-z]))",
    re.IGNORECASE,
)
_JOINED = re.compile(r"[a-z](?:EOG|EMG|ECG|EKG)")
# These count only as the whole name, and not among regions: ACC and Temp are also cortex.
_SENSORS = re.compile(
    r"(?:(?:left|right|[lr])[\W_]?)?"
    r"(?:acc[\W_]?[xyz\d]|[xyz]_?dir|temp|temperature|thor|thorax|chest|abdo?|abdomen|flow|nasal"
    r"|therm(?:istor)?|cannula|effort|belt|pulse|hr|heart\W?rate|bvp|chin|legs?|loc|roc|position"
    r"|body\W?pos(?:ition)?|light|sound|audio|mic|pressure|force|dc|sync|eyes?|ias|sys|mrk)"
    r"(?:[\W_]*(?:\d+|[lrxyz]|left|right|res|rectal|body))?",
    re.IGNORECASE,
)
_CONFOUNDS = re.compile(
    r"(?:global_?signal|csf(?:_wm)?|white_?matter|framewise_?displacement|fd|(?:std_?)?dvars|rmsd"
    r"|wm|gs|roll|pitch|yaw|d[slp]|(?:rot|t)[xyz]|edge_comp_\d+|tcompcor|aroma_motion_\d+"
    r"|(?:trans|rot)_[xyz]|[atcw]_?comp_?cor_?\d+|cosine_?\d+|(?:motion|non_steady_state)_outlier_?\d+)"
    r"(?:_derivative1|_power2)*",
    re.IGNORECASE,
)
_CTF_SENSOR = re.compile(r"M[LRZ][CFOPT]\d\d", re.IGNORECASE)
# A clinic's name for an input may have a prefix, and its reference behind it.
_DERIVATION = re.compile(r"^(?:POL|EEG) +|[-:](?:[AM][12]|ref|chin\d?|[lr]oc|fpz)$", re.IGNORECASE)
_SPARE = re.compile(r"bip\d+", re.IGNORECASE)


def is_confound(name: str) -> bool:
    """Tell whether this is the name of an fMRI confound, such as a motion parameter."""
    return bool(_CONFOUNDS.fullmatch(name))


def is_auxiliary(name: str, *, could_be_cortex: bool = False) -> bool:
    """Tell whether a channel's name shows that it is no brain signal.

    ACC or LOC `could_be_cortex` among regions, or where the file vouches for its type.
    """
    bare = _DERIVATION.sub("", name)
    is_sensor = not could_be_cortex and (_SENSORS.fullmatch(bare) or _SPARE.fullmatch(bare))
    is_named = any(pattern.search(name) for pattern in (_WORDS, _JOINED))
    return bool(is_confound(name) or is_sensor or is_named)


def find_auxiliary(names: Sequence[str], could_be_cortex: Collection[str]) -> set[str]:
    """Find the channels that are no brain signals, by their names and those beside them."""
    # Beside a CTF helmet's sensors, every other channel is auxiliary.
    if sum(bool(_CTF_SENSOR.match(name)) for name in names) > len(names) / 2:
        return {name for name in names if not _CTF_SENSOR.match(name)}
    auxiliary = {
        name for name in names if is_auxiliary(name, could_be_cortex=name in could_be_cortex)
    }
    are_spare_inputs = all(name.lower().startswith(("exg", "bip")) for name in auxiliary)
    if are_spare_inputs and len(auxiliary) == len(names):
        return set()  # This recorder gives all its inputs such names.
    if "RotX" in auxiliary:  # Beside its rotations, these are the head's translations.
        auxiliary |= {"X", "Y", "Z"}
    return auxiliary
