"""Equal TMI by weaker dynamics: A_l ← cˡ A_l, where the TMI is higher."""

from numit.controls.control import make_tmi_control
from numit.var.match import matching_scale, with_scale

DYNAMICS = make_tmi_control(
    "dynamics", "weaker dynamics", "scaling down the dynamics", matching_scale, with_scale
)
