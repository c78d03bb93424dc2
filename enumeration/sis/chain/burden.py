"""What an outbreak costs: expected sums over the steps until nobody is sick. None stands for an infinite sum."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import compress, islice
from typing import NamedTuple

from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.rationals import fraction
from enumeration.sis.chain import methods, persistence
from enumeration.sis.chain.answers import EXACT, MethodUsed, ProvedBounds
from enumeration.sis.chain.problem import problem
from enumeration.sis.chain.turns import StepCosts, step_costs
from enumeration.sis.people import Rates
from enumeration.sis.rules import Game

TOTALS = len(StepCosts._fields)


class BurdenSums(NamedTuple):
    """The totals, and the steps of sickness of each person who can be sick at all."""

    totals: StepCosts[ProvedBounds | None]
    people: dict[int, ProvedBounds | None]
    method: MethodUsed


def burden(game: Game, rates: Rates, start: frozenset[int], request: methods.ChainRequest) -> BurdenSums:
    """The burden of an outbreak that begins with the people in `start`."""
    if persistence.is_certain(rates) or not start:
        return _certain_burden(game, start, request.budget)
    task = problem(game, rates, start, request.budget, burden=True)
    # A third of the tolerance, so that the mean prevalence, a quotient of two of the sums, is within it too.
    sums, method = methods.values_or_infinite(task, replace(request, tolerance=request.tolerance / 3))
    people: dict[int, ProvedBounds | None] = {}
    for orbit, total in zip(task.symmetry.orbits, sums[TOTALS:], strict=True):
        share = None if total is None else total.times(Fraction(1, len(orbit)))
        people |= dict.fromkeys((task.people[i] for i in orbit), share)
    return BurdenSums(StepCosts(*sums[:TOTALS]), people, method)


def _certain_burden(game: Game, start: frozenset[int], budget: Budget) -> BurdenSums:
    """The sums along the one path. Whatever is earned in a step that repeats is earned for ever."""
    path = persistence.certain_path(game, start, budget)
    totals, sick_steps = [mpq(0)] * TOTALS, Counter[int]()
    endless_totals, endless_people = set[int](), set[int]()
    for step, turn in enumerate(islice(persistence.certain_turns(game, start, budget), path.steps)):
        costs, sick = step_costs(game, Fraction(1), turn), list(compress(range(game.n), turn.sick))
        totals = [total + cost for total, cost in zip(totals, costs, strict=True)]
        sick_steps.update(sick)
        if step >= path.steps - path.period:
            endless_totals.update(compress(range(TOTALS), costs))
            endless_people.update(sick)
    sums = [None if k in endless_totals else ProvedBounds.exactly(fraction(total)) for k, total in enumerate(totals)]
    people = {i: None if i in endless_people else ProvedBounds.exactly(count) for i, count in sick_steps.items()}
    return BurdenSums(StepCosts(*sums), people, MethodUsed(EXACT))
