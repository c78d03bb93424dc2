"""The transition matrix as a product P = Q H, which is far cheaper to apply.

H lets every sick person heal, independently. Q comes first, and only infects. Those whom it infects then face H too,
so it does so with the weight p/(1 − δ) in place of the chance p. A row of Q has one entry for each set of the people at
risk. A weight can pass 1, and then some entries are negative: that is harmless modulo a prime, but not in floats.
Someone with δ = 1 is left alone by H, and healed by Q.
"""

import math
import random
from fractions import Fraction
from typing import NamedTuple

from enumeration.sis.chain.problem import Problem

SAMPLED_STATES = 100
FEWEST_PEOPLE, MOST_GROWTH_BITS = 12, 33


class Factors(NamedTuple):
    """H heals person i with chance `healing[i]`. Q makes them sick with a weight listed as `healthy_next` is."""

    healing: list[Fraction]
    weights: list[list[Fraction]]


def factors(problem: Problem) -> Factors:
    healing = [delta if delta < 1 else Fraction(0) for delta in problem.delta[: problem.free]]
    return Factors(
        healing, [[(1 - p) / (1 - h) for p in row] for h, row in zip(healing, problem.healthy_next, strict=True)]
    )


def entries(problem: Problem) -> float:
    """About how many entries Q has, from a fixed sample of states.

    With each person sick one time in three, a state is drawn with chance 2^healthy/3^n, as the long rows deserve.
    """
    draw, total = random.Random(0), 0.0
    for _ in range(SAMPLED_STATES):
        sick = [int(i == problem.free or draw.random() < 1 / 3) for i in range(problem.n)]
        contacts = problem.turn(sick).contacts
        total += 0.5 ** sum(1 for ill, count in zip(sick, contacts, strict=True) if not ill and not count)
    return 3**problem.free * total / SAMPLED_STATES


def suit_floats(problem: Problem) -> bool:
    """Whether Q H is the quicker product in floating point, and its negative entries leave enough figures."""
    if problem.free < FEWEST_PEOPLE:
        return False
    heaviest = (row[len(others)] for row, others in zip(factors(problem).weights, problem.neighbours, strict=False))
    growth = math.prod(2 * weight - 1 for weight in heaviest if weight > 1)
    return growth < 2**MOST_GROWTH_BITS and entries(problem) < 3**problem.free / 2
