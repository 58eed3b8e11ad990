"""Equal TMI by weaker dynamics: A_l ← cˡ A_l, in the condition whose TMI is higher."""

from functools import partial

from numit.controls.control import Control, lower_the_higher
from numit.var.match import match_tmi

DYNAMICS = Control("dynamics", "weaker dynamics", partial(lower_the_higher, lower=match_tmi))
