"""What the methods for the chain give back. An exact answer is bounds that meet."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple


class Bounds(NamedTuple):
    lower: Fraction
    upper: Fraction

    @classmethod
    def exactly(cls, number: Fraction | int) -> "Bounds":
        return cls(Fraction(number), Fraction(number))


class SickLaw(NamedTuple):
    """After some steps: the probability of each number sick, and of each person's being sick."""

    sizes: list[Bounds]
    people: list[Bounds]


class TimeLaw(NamedTuple):
    """The probability of eradication at each of the steps 1, 2, …, and at none of them."""

    ended: list[Bounds]
    later: Bounds


def is_within(bounds: Bounds, tolerance: Fraction) -> bool:
    """The tolerance is relative above 1."""
    return bounds.upper - bounds.lower <= tolerance * max(Fraction(1), bounds.lower)


def weighted_sum(weights: Iterable[Fraction | int], terms: Iterable[Bounds]) -> Bounds:
    """With weights that are not negative."""
    lower = upper = Fraction(0)
    for weight, term in zip(weights, terms, strict=True):
        lower, upper = lower + weight * term.lower, upper + weight * term.upper
    return Bounds(lower, upper)
