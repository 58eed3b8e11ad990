"""Every control, by its name."""

from numit.controls.channel_noise import CHANNEL_NOISE
from numit.controls.dynamics import DYNAMICS
from numit.controls.noise import NOISE
from numit.controls.spectrum import SPECTRUM

CONTROLS = {control.name: control for control in (DYNAMICS, NOISE, CHANNEL_NOISE, SPECTRUM)}
