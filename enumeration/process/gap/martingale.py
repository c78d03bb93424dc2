"""Bounds on a weighted sum of the Q_k that cost little however large n is, and leave about one stage in doubt.

The mean of G at the end of a stage is an affine function of G at any earlier time. So that forecast, centred and
scaled, is a martingale Z. Stopped when the goal is reached, Z has mean 0 and a bounded variance, and its value tells in
which stage that was. The sum is thus the mean of a staircase function of Z, and lies below the mean of any parabola
that lies above the stairs. docs/methods-gap.md has the details. Floats choose the parabola, and nothing else.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from flint import arb
from gmpy2 import mpq

from enumeration.balls import ball, ball_ends, precision
from enumeration.budget import Budget
from enumeration.process.gap.patterns import FARTHEST_GOAL
from enumeration.process.gap.race import Race

BITS = 128  # Of the balls. Their rounding is then far below the bounds' own width.
POINTS = 5  # On each stair, for the linear program.
NEGLIGIBLE = 0.02  # Stages that may still be to come, on average. Any value is sound.


class Stair(NamedTuple):
    """One way for the race to stop: Z is then between `left` and `right`, and the sum is at most `height`."""

    left: mpq
    right: mpq
    height: int


def weighted_bounds(race: Race, weights: Sequence[int], budget: Budget) -> tuple[mpq, mpq]:
    """Bounds on Σ weights[k] Q_k. No weight is negative, and some stage is open."""
    onward = [*accumulate(reversed(weights), initial=0)][::-1]  # The sum, if the goal is reached in stage k.
    marks, floor, variance = _forecasts(race, budget)
    last = len(marks) - 1
    stairs = [Stair(marks[k][0], marks[k - 1][1], onward[k]) for k in range(race.open.start, last + 1)]
    upper, lower = list(stairs), [stair._replace(height=-stair.height) for stair in stairs]
    if last < race.open.stop:  # One more stair, for the runs that have not stopped by the last stage followed.
        upper.append(Stair(floor, marks[last][1], onward[last + 1]))
        lower.append(Stair(floor, marks[last][1], -onward[race.open.stop]))
    return -_mean_at_most(lower, variance, budget), _mean_at_most(upper, variance, budget)


def _forecasts(race: Race, budget: Budget) -> tuple[list[tuple[mpq, mpq]], mpq, mpq]:
    """Bounds on Z where G = d at the end of each stage; Z's least value at the last; and a bound on its variance.

    The race is followed while the mean of G is finite, and enough of it may be left to matter.
    """
    n = race.n
    with precision(BITS):
        c, d = ball(race.coupling), ball(race.goal)
        mean, scale, variance, marks = arb(0), arb(1), arb(0), [d]
        for k in range(1, min(race.open.stop, n - 2) + 1):
            budget.check()
            room = n - (1 + c) * (k - 1)
            running = variance / (variance + marks[-1] ** 2) if marks[-1] < 0 else arb(1)  # Cantelli's inequality.
            if not room > 0 or running * (n - k) < NEGLIGIBLE:
                break
            entry = (1 + c) * mean + 1
            mean = ((n - k) * entry + k) / room
            repeats = (mean - entry).min(running * c * d * k / (n - k))  # What repeated moves add before the stop.
            variance += c * d * repeats * n / ((n - k) * (scale * (1 + c)) ** 2)
            scale *= (1 + c) * (n - k) / room
            marks.append((d - mean) / scale)
        return [_ends(mark) for mark in marks], _ends(-mean / scale)[0], _ends(variance)[1]


def _ends(number: arb) -> tuple[mpq, mpq]:
    lower, upper = ball_ends(number)
    return mpq(lower), mpq(upper)


def _mean_at_most(stairs: list[Stair], variance: mpq, budget: Budget) -> mpq:
    """The mean of slope·Z + curve·Z² + constant, with the least constant that clears every stair."""
    slope, curve = _parabola(stairs, variance)
    constants = []
    for left, right, height in stairs:
        budget.check()
        lowest = (left, right, min(max(-slope / (2 * curve), left), right)) if curve else (left, right)
        constants.append(height - min(slope * z + curve * z * z for z in lowest))
    return curve * variance + max(constants)


def _parabola(stairs: list[Stair], variance: mpq) -> tuple[mpq, mpq]:
    """A good slope and curve ≥ 0, from a linear program on a few points of each stair."""
    from scipy.optimize import linprog

    farthest = max(abs(end) for stair in stairs for end in (stair.left, stair.right))
    if max(variance, farthest**2) > FARTHEST_GOAL:
        return mpq(0), mpq(0)  # Floats cannot hold the program. Any parabola is sound.
    spread = float(variance) ** 0.5 or 1.0
    z = np.concatenate([np.linspace(float(stair.left), float(stair.right), POINTS) for stair in stairs]) / spread
    heights = np.repeat([float(stair.height - stairs[0].height) for stair in stairs], POINTS)
    unit = np.abs(heights).max() / len(stairs) or 1.0
    rows = -np.column_stack([np.ones_like(z), z, z * z])
    found = linprog([1, 0, 1], rows, -heights / unit, bounds=[(None, None), (None, None), (0, None)])
    if not found.success:
        return mpq(0), mpq(0)
    return mpq(found.x[1] * unit / spread), mpq(max(0.0, found.x[2]) * unit / spread**2)
