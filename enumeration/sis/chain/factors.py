"""The transition matrix as a product P = Q H, which is far cheaper to apply.

H lets every sick person heal, independently. Q comes first, and only infects. Those whom it infects then face H too,
so it does so with the weight p/(1 − δ) in place of the chance p. A row of Q has one entry for each set of the people at
risk. A weight can pass 1, and then some entries are negative: that is harmless modulo a prime, but not in floats.
Someone with δ = 1 is left alone by H, and healed by Q.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from enumeration.sis.chain.problem import Problem

FEWEST_PEOPLE = 12  # With fewer, the proved product is as quick.
MOST_GROWTH_BITS = 33  # That cancelling may cost, of a float's 53.


class Factors(NamedTuple):
    """H heals person i with chance `healing[i]`. Q makes them sick with a weight listed as `healthy_next` is."""

    healing: list[Fraction]
    weights: list[list[Fraction]]


def factors(problem: Problem) -> Factors:
    """The factors Q and H of the problem's transition matrix."""
    healing = _healing(problem)
    return Factors(
        healing, [[(1 - p) / (1 - h) for p in row] for h, row in zip(healing, problem.healthy_next, strict=True)]
    )


def _healing(problem: Problem) -> list[Fraction]:
    return [delta if delta < 1 else Fraction(0) for delta in problem.delta[: problem.free]]


def suit_floats(problem: Problem) -> bool:
    """Whether Q H is the quicker product in floating point, and its negative entries leave enough figures."""
    if problem.free < FEWEST_PEOPLE:
        return False
    people = zip(problem.healthy_next, problem.most_contacts, _healing(problem), strict=True)
    heaviest = ((1 - row[contacts]) / (1 - h) for row, contacts, h in people)
    growth = math.prod(2 * weight - 1 for weight in heaviest if weight > 1)
    return growth < 2**MOST_GROWTH_BITS and problem.infection_entries < 3**problem.free / 2
