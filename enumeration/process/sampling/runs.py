"""Random orderings of the process. Run k depends on the seed and on k alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.compiled import interruptible
from enumeration.process.rules import Population
from enumeration.process.sampling.walk import AT_RISK, DOUBT, MODEST, NEVER, UNTIL, Array, walk, walk_many

BLOCK_ENTRIES = 100_000
# Below this a product could underflow, and then a relative bound on rounding would no longer hold.
SMALLEST = mpq(1, 10**60)


@dataclass(frozen=True)
class Sample:
    """S_T for a block of runs, one in each row. `actions` holds floats, or rationals if exact ones were asked for."""

    infected: Array
    actions: Array | None
    stopped: Array  # The epoch at which each run stopped testing for infections.


class _Poll:
    """Stands in for the kernel's halt flag when the walk is interpreted."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def __getitem__(self, _: int) -> bool:
        self.budget.check()
        return False


def samples(
    population: Population, epochs: int, seed: int, runs: range, actions: str | None, budget: Budget
) -> Iterator[Sample]:
    """`actions` is None, "float" or "exact". The infected sets are exact in every case."""
    exact, rounded = _models(population)
    start = np.array([mpq(a) for a in population.a], object)
    filtered = actions != "exact" and all(x >= SMALLEST for x in (*exact[3], *exact[4], *start) if x)
    # Only 0 and 1 are taken to be exact as floats.
    floats = np.array([[float(a) * (scale if a < 1 else 1) for a in start] for scale in rounded[5:7]]).clip(0, 1)
    marks = np.zeros((6, population.n), np.int64)
    marks[UNTIL, list(population.infected)] = population.recovery or NEVER
    marks[MODEST] = [a <= tau for a, tau in zip(population.a, population.tau, strict=True)]
    marks[AT_RISK] = (marks[UNTIL] == 0) & (marks[MODEST] == 0)
    size, done = max(1, BLOCK_ENTRIES // population.n), 0
    budget.status = lambda: f"{done:,} of {len(runs):,} runs"
    for done in range(0, len(runs), size):
        block = np.array(runs[done : done + size])
        low, high, state = (np.repeat(array[None], len(block), axis=0) for array in (*floats, marks))
        reached = np.full(len(block), 0 if filtered else DOUBT)
        if filtered:
            interruptible(budget, walk_many, rounded, seed, block, reached, epochs, True, low, high, state)
        values = low.astype(object) if actions == "exact" else low
        for k in np.flatnonzero(reached == DOUBT):
            state[k], points = marks, start.copy()
            reached[k] = walk(
                exact, seed, int(block[k]), 0, epochs, actions != "exact", points, points, state[k], _Poll(budget)
            )
            values[k] = high[k] = points
        stopped = reached.copy()
        if actions == "float":
            # Every run is settled or over, so no test is left, and plain floats will do.
            middle = (low + high) / 2
            plain = (*rounded[:5], 1.0, 1.0, *rounded[7:])
            state[:, AT_RISK] = 0
            interruptible(budget, walk_many, plain, seed, block, reached, epochs, False, middle, middle, state)
            values = middle
        yield Sample(state[:, UNTIL] > epochs, values if actions else None, stopped)
        budget.check()


def _models(population: Population) -> tuple[Any, Any]:
    """The network and parameters as `walk` takes them, in rationals and in floats."""
    n, rows = population.n, population.weights
    if rows is None:  # Everyone shares one list of neighbours, in which the walk skips the agent itself.
        first, last, links, weights = np.zeros(n, np.int64), np.full(n, n), list(range(n)), [mpq(1)] * n
    else:
        last = np.cumsum([len(row) for row in rows])
        first, links, weights = last - [len(row) for row in rows], [j for row in rows for j in row], []
        for row in rows:  # Only ratios matter, so each agent's weights are scaled into the range of floats.
            largest = mpq(max(row.values(), default=Fraction(1)))
            weights += [mpq(weight) / largest for weight in row.values()]
    tau, kappa = [mpq(x) for x in population.tau], population.recovery or 0
    # Each of two sums of d products rounds d + 1 times, and a few more roundings follow.
    slack = (2 * int((last - first).max()) + 16) * 2.0**-52
    exact = (first.tolist(), last.tolist(), links, weights, tau, 1, 1, mpq(1), kappa)
    arrays = np.array(links, np.int64), np.array(weights, float), np.array(tau, float)
    return exact, (first, last, *arrays, 1 - slack, 1 + slack, 1.0, kappa)
