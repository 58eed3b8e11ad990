"""Every control, by its name."""

from numit.controls.dynamics import DYNAMICS

CONTROLS = {control.name: control for control in (DYNAMICS,)}
