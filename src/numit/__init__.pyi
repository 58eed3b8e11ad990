from .analysis import analyse as analyse
from .comparison import compare as compare
from .edges import edge_tests as edge_tests
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning
from .files.tsv import read_table as read_table
from .locations import SNAKEFILE as SNAKEFILE
from .nulls.base import Significance as Significance
from .nulls.discrete import DiscreteNull as DiscreteNull
from .nulls.gaussian import GaussianNull as GaussianNull
from .nulls.var import VarNull as VarNull
from .pid.atoms import Atoms as Atoms
from .pid.discrete import discrete_pid as discrete_pid
from .pid.gaussian import gaussian_pid as gaussian_pid
from .pid.pairwise import pairwise_phiid as pairwise_phiid
from .pid.phiid import PhiAtoms as PhiAtoms
from .recordings.read import read_recording as read_recording
from .recordings.recording import Recording as Recording
from .sources.regions import to_regions as to_regions
from .var.atoms import var_phiid as var_phiid
from .var.atoms import var_pid as var_pid
from .var.fit import fit_var as fit_var
from .var.match import match_tmi as match_tmi
from .var.model import VarModel as VarModel
from .var.order import select_order as select_order

__version__: str
