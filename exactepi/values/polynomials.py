"""Exact signs of integer polynomials, whose coefficients run from the highest power down."""

from collections.abc import Sequence
from fractions import Fraction


def changes_sign(polynomial: Sequence[int], lower: Fraction, upper: Fraction) -> bool:
    """Return whether a polynomial is positive at just one of two points."""
    return _is_positive(polynomial, lower) != _is_positive(polynomial, upper)


def _is_positive(polynomial: Sequence[int], x: Fraction) -> bool:
    """Horner's rule, times a power of the denominator so that it stays in integers."""
    value = 0
    for k, coefficient in enumerate(polynomial):
        value = value * x.numerator + coefficient * x.denominator**k
    return value > 0
