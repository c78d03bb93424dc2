"""Bounds on Q_k, by pushing probability through the race and merging states that lie close together.

A state is G and the residuals, in the order of the racers' last moves. The last mover's is 0, and is left out. A move
adds and multiplies positive numbers, so a state that is nowhere above another stays so. One pass replaces close states
by their least entries, and proves that some mass reaches the goal. Another takes the greatest, and proves that some
misses it. Floats are pushed the same way past their rounding, and masses are whole numbers rounded down.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from enumeration.budget import Budget
from enumeration.process.gap.patterns import FARTHEST_GOAL
from enumeration.process.gap.race import Race

WHOLE = 2**62
SLACK = 2.0**-49  # Sixteen roundings. A move makes at most six, its push included.
# A state of mass m lies on a grid of (m/lightest)^FINENESS cells to the unit. Any value is sound.
FINENESS = 0.35
COPIES = 5  # A step holds about so many arrays as large as all its next states.
LEFT_BEHIND = 1 / 100  # A stage is followed until this times √lightest of the mass is still in it.
COARSEST_LEVEL = -4  # A grid of 2^(level/2) cells to the unit.


class States(NamedTuple):
    """Some states of the race, each with its mass."""

    rows: NDArray[np.float64]  # G, and then the residuals.
    masses: NDArray[np.int64]


class Side(NamedTuple):
    """How a pass errs: the ufunc that merges entries, and the factor that pushes them past their rounding."""

    merge: np.ufunc
    push: float


BELOW, ABOVE = Side(np.minimum, 1 - SLACK), Side(np.maximum, 1 + SLACK)


def lower_bound(race: Race, k: int, lightest: float, budget: Budget) -> mpq:
    """Return a proved lower bound on Q_k. The smaller `lightest`, the fewer states are merged."""
    if race.goal > FARTHEST_GOAL:
        return mpq(0)
    return mpq(_pass(race, k, lightest, BELOW, budget)[0], WHOLE)


def upper_bound(race: Race, k: int, lightest: float, budget: Budget) -> mpq:
    """Return a proved upper bound on Q_k. A goal too far for floats is brought nearer, which can only raise Q_k."""
    nearer = race if race.goal <= FARTHEST_GOAL else replace(race, goal=mpq(FARTHEST_GOAL))
    return 1 - mpq(_pass(nearer, k, lightest, ABOVE, budget)[1], WHOLE)


def _pass(race: Race, k: int, lightest: float, side: Side, budget: Budget) -> tuple[int, int]:
    """The mass whose stand-ins reach the goal, and the mass whose stand-ins end stage k short of it."""
    n, c, goals = race.n, float(race.coupling), race.goals(k)
    states, reached = States(np.ones((1, 1)), np.array([WHOLE])), 0
    for stage in range(1, k + 1):
        goal, leaving = float(goals[stage]) / side.push, []
        while True:
            budget.check()
            short = states.rows[:, 0] < goal
            reached += int(states.masses[~short].sum())
            states = _merged(States(states.rows[short], states.masses[short]), lightest, side)
            # A draw of the last mover changes nothing, so n − 1 draws are left.
            shares = states.masses // (n - 1)
            rows = _first_move(states.rows, c) * side.push if stage < k else states.rows[:, :0]
            leaving.append(States(rows, shares * (n - stage)))
            if shares.sum() * (stage - 1) <= WHOLE * math.sqrt(lightest) * LEFT_BEHIND:
                break
            budget.reserve(COPIES * states.rows.nbytes * stage)
            states = States(_repeats(states.rows, c, side.push), np.repeat(shares, stage - 1))
        states = States(*map(np.concatenate, zip(*leaving, strict=True)))
    return reached, int(states.masses.sum())


def _first_move(rows: NDArray[np.float64], c: float) -> NDArray[np.float64]:
    """The states after a new racer's first move."""
    gain = 1 + c * rows[:, :1]
    return np.hstack([rows[:, :1] + gain, rows[:, 1:] + c * gain, c * gain])


def _repeats(rows: NDArray[np.float64], c: float, push: float) -> NDArray[np.float64]:
    """For each state in turn, those after a move of each racer but the last mover."""
    width = rows.shape[1]
    kept = [[column for column in range(width + 1) if column != mover] for mover in range(1, width)]
    following = np.hstack([rows, np.zeros((len(rows), 1))])[:, kept]
    following += rows[:, 1:, None] * np.array([1, *[c] * (width - 1)])
    following *= push
    return following.reshape(-1, width)


def _merged(states: States, lightest: float, side: Side) -> States:
    """The states, with those in one cell merged. Keys that collide merge others too, which costs only width."""
    rows, masses = states
    if not len(masses):
        return states
    level = np.floor(2 * FINENESS * np.log2((masses + 1) / (WHOLE * lightest))).clip(COARSEST_LEVEL)
    cells = (rows * np.exp2(level / 2)[:, None]).astype(np.int64)
    mixers = np.random.default_rng(0).integers(2**62, size=rows.shape[1]) | 1
    keys = cells @ mixers + level.astype(np.int64)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=~keys[order[0]]))
    return States(side.merge.reduceat(rows[order], starts), np.add.reduceat(masses[order], starts))
