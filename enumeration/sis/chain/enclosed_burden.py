"""Proved bounds on the whole burden, from one transposed solve in floating point.

The expected visits y to each state solve y = start + y P, and the expected sum of a reward b is y·b. A guess ỹ with the
residual r misses that by r·x, where x = (I − P)⁻¹ b is the same sum from each state. So the error is at most ‖r‖₁ times
the largest entry of x, which is at most the largest b times the longest expected time. A rough solve bounds that time.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from enumeration.budget import Budget
from enumeration.sis.chain.answers import ProvedBounds, is_within
from enumeration.sis.chain.enclosure import last_of, sick_totals, time_equations
from enumeration.sis.chain.equations import SOLVER_VECTORS, Equations, total
from enumeration.sis.chain.operator import SCATTERERS, Operator
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.rounding import sum_bounds, time_bounds
from enumeration.sis.chain.turns import StepCosts
from enumeration.sis.stage.kernel import Floats, float_costs, positive_float, tabulate_costs

ROUGH = 0.5  # A residual of a half bounds every time within a factor of three.


def enclosed_burden(problem: Problem, tolerance: Fraction, budget: Budget) -> list[ProvedBounds]:
    """The sum of each reward, within the tolerance unless double precision or the budget falls short."""
    operator = Operator(problem, SOLVER_VECTORS + SCATTERERS + len(StepCosts._fields), budget)
    return last_of(_narrowing(operator, _Rewards(operator), tolerance))


class _Rewards:
    """The problem's rewards in floats, each in multiples of its own unit."""

    def __init__(self, operator: Operator) -> None:
        problem = operator.problem
        assert problem.costs is not None
        costs, unit = float_costs(problem.n, *problem.costs)
        risks = np.array([[positive_float(1 - p) for p in row] for row in problem.healthy_next])
        self._totals = np.zeros((operator.size, len(StepCosts._fields)), order="F")
        operator.in_blocks(
            lambda rows: tabulate_costs(
                operator.graph, operator.tastes, operator.crowd(), costs, risks, rows.start, self._totals[rows]
            )
        )
        self._orbits = problem.symmetry.orbits
        one = Fraction(1)
        self.units = [*StepCosts(one, one, one, one, welfare_lost=unit), *(one for _ in self._orbits)]
        # An entry has two roundings and then a sum for each person.
        self.roundings = problem.n + 2
        self.largest = [*self._totals.max(axis=0).tolist(), *map(len, self._orbits)]

    def vector(self, k: int) -> Floats:
        """The kth reward in each state."""
        totals = self._totals.shape[1]
        if k < totals:
            return self._totals[:, k]
        states = np.arange(len(self._totals))
        return np.asarray(sum(states >> i & 1 for i in self._orbits[k - totals]), float)

    def sums(self, visits: Floats) -> list[float]:
        """Each reward's sum over the visits. Beside its own roundings, a term meets at most 2n."""
        people = sick_totals(visits)
        by_orbit = [sum(people[i] for i in orbit) for orbit in self._orbits]
        return [*(total(visits * reward) for reward in self._totals.T), *by_orbit]


def _narrowing(operator: Operator, rewards: _Rewards, tolerance: Fraction) -> Iterator[list[ProvedBounds]]:
    """Ever narrower bounds on all the sums."""
    longest = _longest_time(operator)
    if longest is None:
        return
    # For each reward that is ever earned, a bound on its sum from any state.
    greatest = {k: sum_bounds(b, rewards.roundings).upper * longest for k, b in enumerate(rewards.largest) if b > 0}

    def allowed(k: int, found: float) -> Fraction:
        """The error that the tolerance allows on either side of the kth sum."""
        return tolerance / (2 + tolerance) * max(1 / rewards.units[k], Fraction(found))

    def target(visits: Floats) -> float:
        sums = np.nan_to_num(rewards.sums(visits)).tolist()
        return float(min(allowed(k, sums[k]) / most for k, most in greatest.items()))

    def bounds(sums: list[float], residual: Fraction) -> list[ProvedBounds]:
        found, roundings = [ProvedBounds.exactly(0)] * len(sums), rewards.roundings + 2 * operator.problem.free
        for k, most in greatest.items():
            found[k] = sum_bounds(sums[k], roundings, residual * most).times(rewards.units[k])
        return found

    start, best = np.zeros(operator.size), None
    start[operator.problem.start] = 1
    for guess in Equations(operator, start, transposed=True).guesses(target):
        best = rewards.sums(guess.x), guess.residual
        yield bounds(*best)
    if best is None:
        return

    # In a long epidemic, the sum of a rare reward is far below its largest entry times the longest time.
    sums, residual = best
    for k, found in enumerate(bounds(sums, residual)):
        room = allowed(k, sums[k]) / residual - Fraction(sums[k])  # By which `greatest` may pass the sum itself.
        if room > 0 and not is_within(found, tolerance):
            greatest[k] = min(greatest[k], _greatest_sum(operator, rewards, k, longest, room / 4))
            yield bounds(sums, residual)


def _longest_time(operator: Operator) -> Fraction | None:
    """A bound on the expected time to eradication from any state, if double precision can prove one."""
    longest = None
    for x, residual in time_equations(operator).guesses(lambda _: ROUGH):
        if bounds := time_bounds(x.max(), residual):
            longest = bounds.upper
    return longest


def _greatest_sum(operator: Operator, rewards: _Rewards, k: int, longest: Fraction, slack: Fraction) -> Fraction:
    """A bound on the kth reward's sum from any state, by a solve of its own that aims to miss by at most `slack`."""
    greatest, target = Fraction(rewards.largest[k]) * longest, float(min(Fraction(1), slack / longest))
    for x, residual in Equations(operator, rewards.vector(k)).guesses(lambda _: target):
        greatest = Fraction(x.max()) + residual * longest
    # That is for the reward as it was rounded.
    return greatest * sum_bounds(1, rewards.roundings).upper + longest * sum_bounds(0, 0).upper
