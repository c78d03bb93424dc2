from .batch.loading import load
from .batch.ranking.rank import rank
from .batch.regression import check
from .batch.sweeps import sweep
from .networks.graphs import Network
from .networks.sources import network
from .papers.reproduction import reproduce
from .process.model import Process
from .process.tables import thresholds
from .results.base import Result
from .sis.model import SISGame
from .testing.comparison import compare
from .theory.claims import Claim
from .values.errors import BudgetError, ExactEpiError, InputError, UndecidedError
from .values.formulas import Algebraic, Formula
from .values.laws import Law
from .values.quantities import Enclosure, Estimate
from .verification.every_n.derive import derive
from .verification.process.phases import phases
from .verification.process.table import table
from .verification.verify import verify

__version__: str
__all__ = [
    "Algebraic",
    "BudgetError",
    "Claim",
    "Enclosure",
    "Estimate",
    "ExactEpiError",
    "Formula",
    "InputError",
    "Law",
    "Network",
    "Process",
    "Result",
    "SISGame",
    "UndecidedError",
    "check",
    "compare",
    "derive",
    "load",
    "network",
    "phases",
    "rank",
    "reproduce",
    "sweep",
    "table",
    "thresholds",
    "verify",
]
