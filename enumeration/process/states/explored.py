"""What an exploration has established."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from gmpy2 import mpq

from enumeration.budget import OutOfBudget, Stop
from enumeration.rationals import fraction

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Explored(Generic[Outcome]):
    """Each outcome's probability is at least `decided`, and at most `undecided` more.

    The law is exact iff nothing is undecided. `stopped` names the limit that cut the work short.
    """

    decided: dict[Outcome, Fraction]
    undecided: Fraction = Fraction(0)
    stopped: Stop | None = None


def explored(decided: Mapping[Outcome, mpq], reason: OutOfBudget | None = None) -> Explored[Outcome]:
    """The record of a search that decided these probabilities, and was cut short if there is a `reason`."""
    lower = {outcome: fraction(p) for outcome, p in decided.items() if p}
    return Explored(lower, fraction(1 - sum(decided.values(), mpq(0))), reason.stop if reason else None)
