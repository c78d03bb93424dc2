"""Chances as thresholds for 63-bit random integers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enumeration.sis.people import Personal, Rates, combined, each
from enumeration.sis.stage.kernel import Indices

SMALLEST_CHANCE = Fraction(1, 2**63)
PRECISION = 192  # The bits to which a chance is held until it is cut to 63, which leaves room for any degree.


class Coins(NamedTuple):
    """Person i's threshold for healing is at `rows[i]`. Those for falling sick with 0, 1, … contacts follow it."""

    thresholds: NDArray[np.uint64]
    rows: Indices


def coins_of(rates: Rates, degrees: Sequence[int]) -> Coins:
    """The thresholds of people with these degrees. Those with equal chances share a row."""
    kinds: dict[tuple[Fraction, Fraction], int] = {}

    def kind(beta: Fraction, delta: Fraction) -> int:
        return kinds.setdefault((beta, delta), len(kinds))

    kind_of = np.array(each(combined(kind, *rates), len(degrees)))
    most_contacts = np.ones(len(kinds), int)
    np.maximum.at(most_contacts, kind_of, degrees)
    starts, table = [], list[int]()
    for (beta, delta), most in zip(kinds, most_contacts.tolist(), strict=True):
        starts.append(len(table))
        table += [thresholds(delta, 1)[-1], *thresholds(beta, most)]
    return Coins(np.array(table, np.uint64), np.array(starts, np.uint32)[kind_of])


def thresholds(chance: Fraction, most: int) -> list[int]:
    """2^63 times the chance of some success in 0, …, `most` tries. What is possible stays so: it gets at least 1."""
    certain = 1 << PRECISION
    failure, table = certain, [0]
    for _ in range(most):
        failure = failure * (chance.denominator - chance.numerator) // chance.denominator
        table.append(max(1, (certain - failure) >> (PRECISION - 63)) if chance else 0)
    return table


def too_rare(chances: Personal[Fraction]) -> bool:
    """Whether one of these is possible, but rarer than any coin can be."""
    return any(0 < chance < SMALLEST_CHANCE for chance in set(each(chances, 1)))
