"""Numbers to any precision, by mpmath. Its global precision is never set, so other threads and users are safe."""

import math
from collections.abc import Sequence
from fractions import Fraction

import mpmath
from mpmath import libmp


def real(number: Fraction, digits: int) -> mpmath.mpf:
    return mpmath.mp.make_mpf(_binary(number, digits, libmp.round_nearest))


def interval(lower: Fraction, upper: Fraction, digits: int) -> mpmath.iv.mpf:
    return mpmath.iv.make_mpf((_binary(lower, digits, libmp.round_floor), _binary(upper, digits, libmp.round_ceiling)))


def _binary(number: Fraction, digits: int, rounding: str) -> tuple[int, int, int, int]:
    return libmp.from_rational(number.numerator, number.denominator, libmp.dps_to_prec(digits), rounding)


def narrowed(polynomial: Sequence[int], lower: Fraction, upper: Fraction) -> tuple[Fraction, Fraction]:
    """Closer bounds on the one root between these. Newton's method proposes them, and exact signs confirm them."""

    def positive(x: Fraction) -> bool:
        return sum(c * x.numerator**k * x.denominator**j for j, (k, c) in enumerate(terms)) > 0

    terms = list(zip(reversed(range(len(polynomial))), polynomial, strict=True))
    middle, bits = (lower + upper) / 2, max(8, math.floor(1 / (upper - lower)).bit_length())
    context = mpmath.MPContext()
    context.prec = 2 * bits + max(map(abs, polynomial)).bit_length() + 64
    start = context.mpf(middle.numerator) / middle.denominator
    value, slope = context.polyval(list(polynomial), start, derivative=True)
    if slope:
        scale = 2 ** (3 * bits // 2)
        guess = int((start - value / slope) * scale)
        left, right = Fraction(guess - 2, scale), Fraction(guess + 2, scale)
        if lower < left and right < upper and positive(left) != positive(right):
            return left, right
    return (middle, upper) if positive(middle) == positive(lower) else (lower, middle)
