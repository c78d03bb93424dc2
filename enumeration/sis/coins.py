"""Chances as thresholds for 63-bit random integers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enumeration.sis.people import Personal, Rates, combined, each
from enumeration.sis.stage.kernel import Indices

SMALLEST_CHANCE = Fraction(1, 2**63)


class Coins(NamedTuple):
    """Person i's threshold for a change of health is at `healing[i]` if sick, and else at `catching[i] + contacts`."""

    thresholds: NDArray[np.uint64]
    catching: Indices
    healing: Indices


def coins_of(rates: Rates, degrees: Sequence[int]) -> Coins:
    """People with equal chances share their thresholds."""
    n, table = len(degrees), list[int]()
    most_contacts: dict[Fraction, int] = {}
    if isinstance(rates.beta, tuple):
        for beta, degree in zip(rates.beta, degrees, strict=True):
            most_contacts[beta] = max(degree, most_contacts.get(beta, 1))
    else:
        most_contacts[rates.beta] = max(1, *degrees)

    def catching(beta: Fraction) -> int:
        start = len(table)
        table.extend(thresholds(beta, most_contacts[beta]))
        return start

    def healing(delta: Fraction) -> int:
        table.append(thresholds(delta, 1)[-1])
        return len(table) - 1

    places = [
        np.array(each(combined(place, rate), n), np.uint32)
        for place, rate in zip((catching, healing), rates, strict=True)
    ]
    return Coins(np.array(table, np.uint64), *places)


def thresholds(chance: Fraction, most: int) -> list[int]:
    """2^63 times the chance of some success in 0, …, `most` tries. What is possible stays so: it gets at least 1."""
    failure, table = 1 << 192, [0]
    for _ in range(most):
        failure = failure * (chance.denominator - chance.numerator) // chance.denominator
        table.append(max(1, ((1 << 192) - failure) >> 129) if chance else 0)
    return table


def too_rare(chances: Personal[Fraction]) -> bool:
    """Whether one of these is possible, but rarer than any coin can be."""
    return any(0 < chance < SMALLEST_CHANCE for chance in set(each(chances, 1)))
