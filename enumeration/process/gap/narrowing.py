"""Enclose a sum of the Q_k of some races, ever more narrowly. Effort is counted, not timed, so that results repeat."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gmpy2 import mpq

from enumeration.budget import Budget, clock
from enumeration.process.gap import martingale, passes
from enumeration.process.gap.patterns import PatternSearch
from enumeration.process.gap.race import Race
from enumeration.process.pace import Pace

# The most racers for which each method is worth trying.
COMPILED_RACERS, PATTERN_RACERS, PASS_RACERS = 8, 24, 200
# A pattern on k racers costs about k² units. These are the units for the quick search, and for each compiled turn.
QUICK, TURNS = 4_000, (200_000, 2_000_000, 16_000_000)
# A user who asks for no more than this is not kept waiting for an exact answer.
ROUGH = mpq(1, 10**4)
# The passes' `lightest`: at first, at the least, and the factor from one to the next.
COARSEST, FINEST, REFINEMENT = 2.0**-14, 2.0**-70, 16
# A pass is expected to take as much longer than the last as that did, but early ones are too short to tell by.
LEAST_GROWTH, MOST_GROWTH = 2, 8
TREND_SPAN = 4  # The width falls steadily, so the last fourfold of the time shows its trend.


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
    seconds: float = 0.0  # That the last pass took.
    next_seconds: float = 0.0

    @property
    def width(self) -> mpq:
        """What it adds to the width of the sum."""
        return self.weight * (self.upper - self.lower)

    def solve(self, effort: int, compiled: bool, budget: Budget) -> bool:
        """Search the patterns for a while longer, and say whether Q_k is now known exactly."""
        self.search = self.search or PatternSearch(self.race, self.k)
        if (found := self.search.chance(effort // self.k**2, compiled, budget)) is not None:
            self.lower = self.upper = found
        return found is not None

    def narrow(self, budget: Budget) -> None:
        """Make a finer pass from each side."""
        started = clock.now()
        self.lower = max(self.lower, passes.lower_bound(self.race, self.k, self.lightest, budget))
        self.upper = min(self.upper, passes.upper_bound(self.race, self.k, self.lightest, budget))
        self.lightest /= REFINEMENT
        seconds = clock.now() - started
        growth = seconds / self.seconds if self.seconds else LEAST_GROWTH
        self.seconds, self.next_seconds = seconds, seconds * min(max(growth, LEAST_GROWTH), MOST_GROWTH)


class WeightedSum:
    """Σ weights[k] Q_k / divisor, for one race."""

    def __init__(self, race: Race, weights: Sequence[int], divisor: int) -> None:
        self.race, self.weights, self.divisor = race, weights, divisor
        self.chances = [Chance(race, k, mpq(weights[k], divisor)) for k in race.open if weights[k]]
        self._certain = mpq(sum(weights[race.open.stop :]), divisor)
        self._whole = mpq(0), mpq(sum(weights), divisor)

    @property
    def bounds(self) -> tuple[mpq, mpq]:
        """The narrower of the bounds stage by stage, and those as a whole."""
        lower = sum((chance.weight * chance.lower for chance in self.chances), self._certain)
        upper = sum((chance.weight * chance.upper for chance in self.chances), self._certain)
        return max(lower, self._whole[0]), min(upper, self._whole[1])

    def bound_as_a_whole(self, budget: Budget) -> None:
        """Bound the sum by the martingale."""
        lower, upper = martingale.weighted_bounds(self.race, self.weights, budget)
        self._whole = lower / self.divisor, upper / self.divisor


def total(terms: Sequence[WeightedSum]) -> tuple[mpq, mpq]:
    """Bounds on the sum of the terms. They are valid at every moment."""
    lowers, uppers = zip(*(term.bounds for term in terms), strict=True)
    return sum(lowers), sum(uppers)


def width(terms: Sequence[WeightedSum]) -> mpq:
    """The width of the bounds on the sum of the terms."""
    lower, upper = total(terms)
    return upper - lower


def narrow(terms: Sequence[WeightedSum], tolerance: mpq, budget: Budget, brief: bool = False) -> None:
    """Go on until the sum is exact, or within the tolerance and unlikely to become exact, or no method is left.

    If `brief`, stop where the search for an exact answer does. Raises once the time left would be of little use.
    """
    chances = [chance for term in terms for chance in term.chances]
    racers = max((chance.k for chance in chances), default=0)
    if racers <= PATTERN_RACERS:
        for chance in chances:
            chance.solve(QUICK, False, budget)
    if racers > COMPILED_RACERS:
        for term in terms:
            if term.chances and width(terms) > tolerance:
                term.bound_as_a_whole(budget)
    elif tolerance < ROUGH:
        _search_at_length(terms, chances, tolerance, budget)
    if not brief:
        _make_passes(terms, chances, tolerance, budget)


def _search_at_length(terms: Sequence[WeightedSum], chances: Sequence[Chance], tolerance: mpq, budget: Budget) -> None:
    for effort in TURNS:
        for chance in chances:
            if chance.width and width(terms) > tolerance:
                chance.narrow(budget)
        # The sum is exact only if all its chances are, so a turn ends at the first that is not found.
        for chance in sorted(chances, key=lambda chance: -chance.race.goals(chance.k)[0]):
            if chance.width and not chance.solve(effort, True, budget):
                break


def _make_passes(terms: Sequence[WeightedSum], chances: Sequence[Chance], tolerance: mpq, budget: Budget) -> None:
    # The pace is that of the passes' own bounds, which must first come inside the martingale's to be of any use.
    pace = Pace(budget, float(tolerance), TREND_SPAN)
    while width(terms) > tolerance and (widest := _widest(chances)):
        pace.check(widest.next_seconds, float(width(terms)))
        widest.narrow(budget)
        pace.record(widest.seconds, float(sum(chance.width for chance in chances)))


def _widest(chances: Sequence[Chance]) -> Chance | None:
    """The chance that adds most to the width, unless a pass cannot narrow it."""
    widest = max(chances, key=lambda chance: chance.width, default=None)
    return widest if widest and widest.k <= PASS_RACERS and widest.lightest >= FINEST else None
