"""Test your own claims, formulas and simulators against exact enumeration. Needs Hypothesis: the extra `testing`."""

from exactepi.testing.assertions import assert_same_law
from exactepi.testing.claims import assert_claim, refute
from exactepi.testing.search import Counterexample, find_counterexample
from exactepi.testing.strategies import REGIMES, games, network_processes, orderings, processes

__all__ = [
    "REGIMES",
    "Counterexample",
    "assert_claim",
    "assert_same_law",
    "find_counterexample",
    "games",
    "network_processes",
    "orderings",
    "processes",
    "refute",
]
