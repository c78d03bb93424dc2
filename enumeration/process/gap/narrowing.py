"""Enclose a sum of the Q_k of some races, ever more narrowly. Effort is counted, not timed, so that results repeat."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.process.gap import martingale, passes
from enumeration.process.gap.patterns import PatternSearch
from enumeration.process.gap.race import Race

# The most racers for which each method is worth trying.
COMPILED_RACERS, PATTERN_RACERS, PASS_RACERS = 8, 24, 200
# A pattern on k racers costs about k² units. These are the units for the quick search, and for each compiled turn.
QUICK, TURNS = 4_000, (200_000, 2_000_000, 16_000_000)
# A user who asks for no more than this is not kept waiting for an exact answer.
ROUGH = mpq(1, 10**4)
COARSEST, FINEST, REFINEMENT = 2.0**-14, 2.0**-70, 16


@dataclass
class Chance:
    """What is known of one Q_k."""

    race: Race
    k: int
    weight: mpq
    lower: mpq = field(default_factory=lambda: mpq(0))
    upper: mpq = field(default_factory=lambda: mpq(1))
    lightest: float = COARSEST
    search: PatternSearch | None = None

    @property
    def width(self) -> mpq:
        return self.weight * (self.upper - self.lower)

    def solve(self, effort: int, compiled: bool, budget: Budget) -> bool:
        self.search = self.search or PatternSearch(self.race, self.k)
        if (found := self.search.chance(effort // self.k**2, compiled, budget)) is not None:
            self.lower = self.upper = found
        return found is not None

    def narrow(self, budget: Budget) -> None:
        self.lower = max(self.lower, passes.lower_bound(self.race, self.k, self.lightest, budget))
        self.upper = min(self.upper, passes.upper_bound(self.race, self.k, self.lightest, budget))
        self.lightest /= REFINEMENT


class Term:
    """Σ weights[k] Q_k / divisor, for one race."""

    def __init__(self, race: Race, weights: Sequence[int], divisor: int) -> None:
        self.race, self.weights, self.divisor = race, weights, divisor
        self.chances = [Chance(race, k, mpq(weights[k], divisor)) for k in race.open if weights[k]]
        self._certain = mpq(sum(weights[race.open.stop :]), divisor)
        self._whole = mpq(0), mpq(sum(weights), divisor)

    @property
    def bounds(self) -> tuple[mpq, mpq]:
        lower = sum((chance.weight * chance.lower for chance in self.chances), self._certain)
        upper = sum((chance.weight * chance.upper for chance in self.chances), self._certain)
        return max(lower, self._whole[0]), min(upper, self._whole[1])

    def bound_as_a_whole(self, budget: Budget) -> None:
        lower, upper = martingale.weighted_bounds(self.race, self.weights, budget)
        self._whole = lower / self.divisor, upper / self.divisor


def total(terms: Sequence[Term]) -> tuple[mpq, mpq]:
    """Bounds on the sum of the terms. They are valid at every moment."""
    lowers, uppers = zip(*(term.bounds for term in terms), strict=True)
    return sum(lowers), sum(uppers)


def width(terms: Sequence[Term]) -> mpq:
    lower, upper = total(terms)
    return upper - lower


def narrow(terms: Sequence[Term], tolerance: mpq, budget: Budget, brief: bool = False) -> None:
    """Go on until the sum is exact, or within the tolerance and unlikely to become exact, or no method is left.

    If `brief`, stop where the search for an exact answer does.
    """
    chances = [chance for term in terms for chance in term.chances]
    racers = max((chance.k for chance in chances), default=0)
    for chance in chances if racers <= PATTERN_RACERS else ():
        chance.solve(QUICK, False, budget)
    for term in terms if racers > COMPILED_RACERS else ():
        if term.chances and width(terms) > tolerance:
            term.bound_as_a_whole(budget)
    for effort in TURNS if racers <= COMPILED_RACERS and tolerance < ROUGH else ():
        for chance in chances:
            if chance.width and width(terms) > tolerance:
                chance.narrow(budget)
        # The sum is exact only if all its chances are, so a turn ends at the first that is not found.
        for chance in sorted(chances, key=lambda chance: -chance.race.goals(chance.k)[0]):
            if chance.width and not chance.solve(effort, True, budget):
                break
    while not brief and width(terms) > tolerance and (widest := _widest(chances)):
        widest.narrow(budget)


def _widest(chances: Sequence[Chance]) -> Chance | None:
    """The one that adds most to the width, unless a pass cannot narrow it."""
    widest = max(chances, key=lambda chance: chance.width, default=None)
    return widest if widest and widest.k <= PASS_RACERS and widest.lightest >= FINEST else None
