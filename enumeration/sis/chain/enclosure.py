"""Proved bounds on the eradication time, on a patient zero's transmissions, and on laws, from the whole chain.

I − P has a non-negative inverse, so a bound ε on the residual of any guess x̃ bounds the solution: times lie between
x̃/(1 + ε) and x̃/(1 − ε), and a patient zero's transmissions within ε/δ of x̃.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain.answers import ProvedBounds, SickLaw, TimeLaw
from enumeration.sis.chain.equations import SOLVER_VECTORS, Equations, total
from enumeration.sis.chain.operator import Operator
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.rounding import probability, product_roundings, sum_bounds, time_bounds
from enumeration.sis.chain.threads import one_blas_thread
from enumeration.sis.stage.kernel import Floats

WALK_VECTORS = 7  # The masses, and the parts of a product that wait to be gathered.


def enclosed_values(problem: Problem, tolerance: Fraction, budget: Budget) -> list[ProvedBounds]:
    """The time or the transmissions, within the tolerance unless double precision or the budget falls short."""
    operator = Operator(problem, SOLVER_VECTORS, budget)
    narrowing = _transmissions if problem.patient_zero else _times
    return last_of(narrowing(operator, tolerance))


def last_of(narrowing: Iterator[list[ProvedBounds]]) -> list[ProvedBounds]:
    """The last of some ever narrower bounds, or the last that were found within the budget."""
    found = None
    try:
        with one_blas_thread:
            for bounds in narrowing:
                found = bounds
    except OutOfBudget:
        if found is None:
            raise
    if found is None:
        raise OutOfBudget("the epidemic lasts too long for double precision to bound")
    return found


def time_equations(operator: Operator) -> Equations:
    """The equations of the expected time to eradication from each state."""
    steps = np.ones(operator.size)
    steps[0] = 0
    return Equations(operator, steps)


def _times(operator: Operator, tolerance: Fraction) -> Iterator[list[ProvedBounds]]:
    target = float(tolerance / (2 + tolerance))
    for x, residual in time_equations(operator).guesses(lambda _: target):
        if bounds := time_bounds(x[operator.problem.start], residual):
            yield [bounds]


def _transmissions(operator: Operator, tolerance: Fraction) -> Iterator[list[ProvedBounds]]:
    delta = operator.problem.delta[-1]
    target = float(tolerance * delta / (2 + tolerance))
    for x, residual in Equations(operator, operator.reach).guesses(lambda _: target):
        yield [sum_bounds(x[operator.problem.start], 0, residual / delta)]


def sick_totals(masses: Floats) -> list[float]:
    """For each person, the total of the masses of the states in which they are sick. A term meets under n roundings."""
    totals = []
    while len(masses) > 1:
        healthy, sick = masses.reshape(2, -1)
        totals.append(total(sick))
        masses = healthy + sick
    return totals[::-1]


def _size_totals(masses: Floats) -> list[float]:
    """For each number sick, the total of the masses of those states. A term meets at most n roundings."""
    by_size = masses.reshape(1, -1)
    while by_size.shape[1] > 1:
        healthy, sick = np.hsplit(by_size, 2)
        by_size = np.pad(healthy, [(0, 1), (0, 0)])
        by_size[1:] += sick
    return by_size.ravel().tolist()


def _walk(problem: Problem, steps: int, budget: Budget, absorb: bool) -> tuple[Floats, list[ProvedBounds]]:
    """The last masses, and if `absorb` takes out what reaches the empty state, how much that was in each step."""
    operator = Operator(problem, WALK_VECTORS, budget)
    masses, ended, step = np.zeros(operator.size), [], 0
    masses[problem.start] = 1
    budget.status = lambda: f"step {step:,} of {steps:,}"
    for step in range(1, steps + 1):
        masses = operator.forward(masses)
        if absorb:
            ended.append(probability(masses[0], step * product_roundings(problem.free)))
            masses[0] = 0
    return masses, ended


def sick_law(problem: Problem, steps: int, budget: Budget) -> SickLaw:
    """Bounds on the law of who is sick after some steps."""
    masses, _ = _walk(problem, steps, budget, absorb=False)
    roundings = steps * product_roundings(problem.free) + problem.free
    return SickLaw(
        sizes=[probability(mass, roundings) for mass in _size_totals(masses)],
        people=[probability(mass, roundings) for mass in sick_totals(masses)],
    )


def time_law(problem: Problem, steps: int, budget: Budget) -> TimeLaw:
    """Bounds on the law of the time to eradication, up to some step."""
    masses, ended = _walk(problem, steps, budget, absorb=True)
    return TimeLaw(ended, probability(total(masses), steps * product_roundings(problem.free) + problem.free))
