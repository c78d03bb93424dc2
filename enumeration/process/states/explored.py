"""What an exploration has established."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget, Stop
from enumeration.process.states.lumping import Census
from enumeration.rationals import fraction

Outcome = TypeVar("Outcome")


# More runs than this would take much memory, in boxes that are kept in case a pass is the last.
MOST_RUNS = 100_000
# A pass should draw enough even if it gives up so many times less than the one before.
SPARE_DRAWS = 4


@dataclass(frozen=True)
class RunsWanted:
    """The runs that are wanted for an estimate, should the bounds stay wider than `beyond`."""

    runs: int
    seed: int
    beyond: Fraction

    def rate(self, width: Fraction) -> int:
        """How many draws a pass should make for each unit of probability, if the one before left this width."""
        return int(SPARE_DRAWS * min(self.runs, MOST_RUNS) / width) if width > self.beyond else 0


NO_RUNS = RunsWanted(0, 0, Fraction(1))


@dataclass(frozen=True)
class Sampler:
    """Random runs from a part of the undecided probability. They are counted by census, or under None if unfinished."""

    probability: Fraction
    run: Callable[[Budget], Counter[Census | None]]


@dataclass(frozen=True)
class Remainder:
    """What is known of the undecided probability of a limit: its infected stay infected, and its retired healthy.

    `sizes` divides it by the least and the greatest number infected. For each class of twins, `fewest` and `most` bound
    what it adds to the mean number infected.
    """

    sizes: Mapping[tuple[int, int], Fraction]
    fewest: Sequence[Fraction]
    most: Sequence[Fraction]
    sampler: Sampler | None = None


@dataclass(frozen=True)
class Explored(Generic[Outcome]):
    """Each outcome's probability is at least `decided`, and at most `undecided` more.

    The law is exact iff nothing is undecided. `stopped` names the limit that cut the work short.
    """

    decided: dict[Outcome, Fraction]
    undecided: Fraction = Fraction(0)
    stopped: Stop | None = None
    remainder: Remainder | None = None


def explored(decided: Mapping[Outcome, mpq], reason: OutOfBudget | None = None) -> Explored[Outcome]:
    """The record of a search that decided these probabilities, and was cut short if there is a `reason`."""
    lower = {outcome: fraction(p) for outcome, p in decided.items() if p}
    return Explored(lower, fraction(1 - sum(decided.values(), mpq(0))), reason.stop if reason else None)
