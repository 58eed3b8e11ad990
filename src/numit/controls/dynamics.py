"""Equal TMI by weaker dynamics: A_l ← cˡ A_l, where the TMI is higher."""

from numit.controls.control import make_tmi_control
from numit.var.match import find_matching_scale, rescale_model

DYNAMICS = make_tmi_control(
    "dynamics", "weaker dynamics", "scaling down the dynamics", find_matching_scale, rescale_model
)
