from .assertions import assert_same_law
from .claims import assert_claim, refute
from .comparison import assert_consistent
from .search import find_counterexample
from .shrinking import Counterexample
from .strategies import REGIMES, games, network_processes, orderings, processes

__all__ = [
    "REGIMES",
    "Counterexample",
    "assert_claim",
    "assert_consistent",
    "assert_same_law",
    "find_counterexample",
    "games",
    "network_processes",
    "orderings",
    "processes",
    "refute",
]
