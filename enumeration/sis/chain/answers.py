"""What the methods for the chain give back. An exact answer is bounds that meet."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple


class ProvedBounds(NamedTuple):
    lower: Fraction
    upper: Fraction

    @classmethod
    def exactly(cls, number: Fraction | int) -> "ProvedBounds":
        return cls(Fraction(number), Fraction(number))


class SickLaw(NamedTuple):
    """After some steps: the probability of each number sick, and of each person's being sick."""

    sizes: list[ProvedBounds]
    people: list[ProvedBounds]


class TimeLaw(NamedTuple):
    """The probability of eradication at each of the steps 1, 2, …, and at none of them."""

    ended: list[ProvedBounds]
    later: ProvedBounds


def is_within(bounds: ProvedBounds, tolerance: Fraction) -> bool:
    """The tolerance is relative above 1."""
    return bounds.upper - bounds.lower <= tolerance * max(Fraction(1), bounds.lower)


def weighted_sum(weights: Iterable[Fraction | int], terms: Iterable[ProvedBounds]) -> ProvedBounds:
    """With weights that are not negative."""
    lower = upper = Fraction(0)
    for weight, term in zip(weights, terms, strict=True):
        lower, upper = lower + weight * term.lower, upper + weight * term.upper
    return ProvedBounds(lower, upper)
