from .comparison import DataComparison
from .derivation import Derivation
from .distribution import Distribution
from .papers import Reproduced
from .phases import Phases
from .process import Extinction, Nash, Trace
from .ranges import RangeTable
from .ranking import Ranking
from .recheck import Recheck
from .report import Check, Report
from .sis.burden import Burden
from .sis.chain import Empathy, Eradication, Reproduction
from .sis.export import Export
from .sis.numbers import Bounds
from .sis.simulation import Simulation
from .sis.stage import Anarchy, Equilibrium
from .sweep import Sweep
from .thresholds import Thresholds

__all__ = [
    "Anarchy",
    "Bounds",
    "Burden",
    "Check",
    "DataComparison",
    "Derivation",
    "Distribution",
    "Empathy",
    "Equilibrium",
    "Eradication",
    "Export",
    "Extinction",
    "Nash",
    "Phases",
    "RangeTable",
    "Ranking",
    "Recheck",
    "Report",
    "Reproduced",
    "Reproduction",
    "Simulation",
    "Sweep",
    "Thresholds",
    "Trace",
]
