"""Random orderings of the process. Run k depends on the seed and on k alone."""

import functools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, cast

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from enumeration.budget import Budget, OutOfBudget
from enumeration.compiled import interruptible
from enumeration.process.rules import Population
from enumeration.process.sampling.parameters import ACTIONS, IMMUNITIES, AgentValues
from enumeration.process.sampling.uniform import FIXED, RandomAgents
from enumeration.process.sampling.walk import (
    DOUBT,
    NEVER,
    Marks,
    PopulationArrays,
    Reals,
    Whole,
    marks_of,
    walk,
    walk_many,
)

BLOCK_ENTRIES = 100_000  # Runs times agents that go through the kernel at once.
# Below this a product could underflow, and then a relative bound on rounding would no longer hold.
SMALLEST = mpq(1, 10**60)
_EPSILON = 2.0**-52  # Twice the relative error of one rounding.
_OTHER_ROUNDINGS = 16  # More than a best response has beside its two sums, those of a drawn τ included.
_UNDECIDED_SLACKS = 32  # Floats leave a test undecided only within half as many slacks.
_USELESS_DENOMINATOR = 2**64


@dataclass(frozen=True)
class RunBlock:
    """S_T for a block of runs, one in each row. `actions` holds floats, or rationals if exact ones were asked for."""

    infected: NDArray[np.bool_]
    actions: Reals | None
    stopped: Whole  # The epoch at which each run was found to be settled, or T.


class _Poll:
    """Stands in for the kernel's halt flag when the walk is interpreted."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def __getitem__(self, _: int) -> bool:
        self.budget.check()
        return False


def samples(
    population: Population,
    epochs: int,
    seed: int,
    runs: range,
    actions: Literal["float", "exact"] | None,
    budget: Budget,
    random: RandomAgents = FIXED,
) -> Iterator[RunBlock]:
    """Yield the states after so many epochs, block by block. The infected sets are exact whatever `actions` is.

    If the budget ends and no actions are wanted, the runs up to the first unfinished one are given first.
    """
    a = AgentValues(population.a, random.a, seed, ACTIONS)
    tau = AgentValues(population.tau, random.tau, seed, IMMUNITIES)
    exact, rounded = _models(population, budget)
    # Where actions are wanted, a run with a tie is replayed, and so gives them more exactly.
    if not (actions or a.is_random or tau.is_random):
        rounded = rounded._replace(coarse=_is_coarse(exact, rounded, a.least))
    in_floats = actions != "exact" and min(a.smallest(), tau.smallest(), *exact.weights) >= SMALLEST
    ones, always_modest = a.least == 1, a.least + a.width <= tau.least
    size, done = max(1, BLOCK_ENTRIES // population.n), 0
    budget.status = lambda: f"{done:,} of {len(runs):,} runs"
    for done in range(0, len(runs), size):
        block = np.array(runs[done : done + size])
        taus = tau.floats(block)
        low, high = _widened(a.floats(block), ones, rounded)
        modest = always_modest | (in_floats & (high <= taus * rounded.down))
        state = _first_marks(population, modest)
        marks, reached = marks_of(state.swapaxes(0, 1)), np.full(len(block), 0 if in_floats else DOUBT)
        try:
            if in_floats:
                interruptible(budget, walk_many, rounded, seed, block, reached, epochs, True, taus, low, high, state)
            values = low.astype(object) if actions == "exact" else low
            for k in np.flatnonzero(reached == DOUBT):
                run, settle = int(block[k]), actions != "exact"
                state[k], points = _first_marks(population, modest[k : k + 1]), a.exact(run)
                model = exact._replace(tau=cast(Reals, tau.exact(run).tolist()))
                reached[k] = walk(
                    model, seed, run, 0, epochs, settle, points, points, marks_of(state[k]), _Poll(budget)
                )
                values[k] = high[k] = points
        except OutOfBudget:
            if not actions:
                finished = np.logical_and.accumulate(reached != DOUBT)
                yield RunBlock(marks.until[finished] > epochs, None, reached[finished])
            raise
        stopped = reached.copy()
        if actions == "float":
            # Every run is settled or over, so no test is left, and plain floats will do.
            values, plain = (low + high) / 2, rounded._replace(down=1.0, up=1.0)
            marks.at_risk[:] = 0
            interruptible(budget, walk_many, plain, seed, block, reached, epochs, False, taus, values, values, state)
        yield RunBlock(marks.until > epochs, values if actions else None, stopped)
        if done + size < len(runs):
            budget.check()


@functools.cache
def warm_up() -> None:
    """Load the kernel, or compile it, so that this need not come out of a short budget."""
    pair = Population([Fraction(1)] * 2, [Fraction(1)] * 2, frozenset([0]))
    next(samples(pair, 0, 0, range(1), None, Budget()))


def _widened(actions: Reals, ones: NDArray[np.bool_], rounded: PopulationArrays) -> tuple[Reals, Reals]:
    """Bounds on the initial actions. Only 0, and 1 for the agents in `ones`, are taken to be exact as floats."""
    return np.where(ones, 1.0, actions * rounded.down), np.minimum(1.0, actions * rounded.up)


def _is_coarse(exact: PopulationArrays, rounded: PopulationArrays, start: Reals) -> bool:
    """Whether an action and a best response that are made of initial actions, 0 and 1 are equal or far apart.

    They differ by (x I − τ (I + H))/I. That numerator is a multiple of one over the product of the denominators, and I
    is at most the degree.
    """
    denominator = _denominator(start) ** 2 * _denominator(exact.weights) * _denominator(exact.tau)
    degree = int((rounded.last - rounded.first).max())
    return bool(_UNDECIDED_SLACKS * (rounded.up - 1) * denominator * degree < 1)


def _denominator(numbers: Iterable[mpq]) -> int:
    """The least common denominator, or else a number that is too large to be of use."""
    common = 1
    for denominator in {int(number.denominator) for number in numbers}:
        if (common := math.lcm(common, denominator)) > _USELESS_DENOMINATOR:
            return _USELESS_DENOMINATOR
    return common


def _first_marks(population: Population, modest: NDArray[np.bool_]) -> Whole:
    """The marks at the start of each run. `modest` has a row for each, with those proved to play at most τ."""
    state = np.zeros((len(modest), len(Marks._fields), population.n), np.int64)
    marks = marks_of(state.swapaxes(0, 1))
    marks.until[:, list(population.infected)] = population.recovery or NEVER
    marks.modest[:] = modest
    marks.at_risk[:] = (marks.until == 0) & ~modest
    return state


def _models(population: Population, budget: Budget) -> tuple[PopulationArrays, PopulationArrays]:
    """The network and parameters as `walk` takes them, in rationals and in floats."""
    n, rows = population.n, population.weights
    if rows is None:  # Everyone shares one list of neighbours, in which the walk skips the agent itself.
        first, last, links, weights = np.zeros(n, np.int64), np.full(n, n), list(range(n)), [mpq(1)] * n
    else:
        last = np.cumsum([len(row) for row in rows])
        first, links, weights = last - [len(row) for row in rows], [j for row in rows for j in row], []
        for row in rows:  # Only ratios matter, so each agent's weights are scaled into the range of floats.
            budget.check()
            largest = mpq(max(row.values(), default=Fraction(1)))
            weights += [mpq(weight) / largest for weight in row.values()]
    tau, kappa, complete = [mpq(x) for x in population.tau], population.recovery or 0, rows is None
    # Each of two sums of d products rounds d + 1 times.
    slack = (2 * int((last - first).max()) + _OTHER_ROUNDINGS) * _EPSILON
    # The interpreter reads lists faster than arrays.
    lists = cast(tuple[Whole, Whole, Whole, Reals, Reals], (first.tolist(), last.tolist(), links, weights, tau))
    arrays = first, last, np.array(links, np.int64), np.array(weights, float), np.array(tau, float)
    exact = PopulationArrays(*lists, 1, 1, mpq(1), kappa, complete)
    return exact, PopulationArrays(*arrays, 1 - slack, 1 + slack, 1.0, kappa, complete)
