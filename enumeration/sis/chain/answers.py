"""What the methods for the chain give back. An exact answer is bounds that meet."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from enumeration.rationals import fraction

# The names of the methods, from the weakest to the strongest.
ENCLOSURE = "enclosure"
LUMPED_ENCLOSURE = "enclosure, lumped"
EXACT = "exact"
LUMPED_EXACT = "exact, lumped"
_BY_STRENGTH = (ENCLOSURE, LUMPED_ENCLOSURE, EXACT, LUMPED_EXACT)


class ProvedBounds(NamedTuple):
    lower: Fraction
    upper: Fraction

    @classmethod
    def exactly(cls, number: Fraction | int) -> "ProvedBounds":
        """The bounds on a number that is known."""
        return cls(Fraction(number), Fraction(number))

    def times(self, factor: Fraction) -> "ProvedBounds":
        """The bounds on a multiple, for a factor that is not negative."""
        return ProvedBounds(self.lower * factor, self.upper * factor)


class SickLaw(NamedTuple):
    """After some steps: the probability of each number sick, and of each free person's being sick."""

    sizes: list[ProvedBounds]
    people: list[ProvedBounds]


class TimeLaw(NamedTuple):
    """The probability of eradication at each of the steps 1, 2, …, and at none of them."""

    ended: list[ProvedBounds]
    later: ProvedBounds


class MethodUsed(NamedTuple):
    """A method's name and, if an enclosure was not asked for but given, the reason."""

    name: str
    why_not_exact: str | None = None


def weakest(methods: Iterable[MethodUsed]) -> MethodUsed:
    """The weakest of the methods, which is what an answer built from them all can claim. With none, it is exact."""
    return min(methods, key=lambda method: _BY_STRENGTH.index(method.name), default=MethodUsed(EXACT))


def is_within(bounds: ProvedBounds, tolerance: Fraction) -> bool:
    """Whether the bounds are as narrow as the tolerance, which is relative above 1."""
    if bounds.lower == bounds.upper:
        return True  # An exact answer may be too long to subtract quickly.
    return bounds.upper - bounds.lower <= tolerance * max(Fraction(1), bounds.lower)


def weighted_sum(
    weights: Iterable[Fraction | int], terms: Iterable[ProvedBounds], poll: Callable[[], None] = lambda: None
) -> ProvedBounds:
    """The bounds on a sum with weights that are not negative. GMP adds long fractions far faster than Python."""
    lower = upper = mpq(0)
    for weight, term in zip(weights, terms, strict=True):
        poll()
        lower += mpq(weight) * mpq(term.lower)
        upper += mpq(weight) * mpq(term.upper)
    return ProvedBounds(fraction(lower), fraction(upper))


def quotient(top: ProvedBounds, bottom: ProvedBounds) -> ProvedBounds:
    """The bounds on a number that is not negative over one that is positive."""
    return ProvedBounds(fraction(mpq(top.lower) / mpq(bottom.upper)), fraction(mpq(top.upper) / mpq(bottom.lower)))
