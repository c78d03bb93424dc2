"""Numbers to any precision, by mpmath. Its global precision is never set, so other threads and users are safe."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import mpmath
from mpmath import libmp

from exactepi.values.errors import InputError, quote
from exactepi.values.polynomials import changes_sign

_Parts = tuple[int, int, int, int]  # How mpmath holds a float: its sign, mantissa, exponent and number of bits.
_SPARE_BITS = 64


def real(number: Fraction, digits: int) -> mpmath.mpf:
    """Return the nearest float of so many digits."""
    return mpmath.mp.make_mpf(_parts(number, libmp.dps_to_prec(digits), libmp.round_nearest))


def interval(lower: Fraction, upper: Fraction, digits: int) -> mpmath.iv.mpf:
    """Return an interval of so many digits that holds these ends."""
    bits = libmp.dps_to_prec(digits)
    return mpmath.iv.make_mpf((_parts(lower, bits, libmp.round_floor), _parts(upper, bits, libmp.round_ceiling)))


def to_bits(number: Fraction, bits: int) -> Fraction:
    """Return the nearest binary float of so many bits, as a fraction."""
    return _fraction(_parts(number, bits, libmp.round_nearest))


def binary_value(value: Any, name: str, most_digits: int) -> Fraction:
    """Return the exact value of a float of mpmath, SymPy or gmpy2."""
    _check(value._mpf_, value, name, most_digits)
    return _fraction(value._mpf_)


def bounds(value: Any, name: str, most_digits: int) -> tuple[Fraction, Fraction] | None:
    """Return exact bounds on a float, an interval or a constant of mpmath's, and None for anything else."""
    if isinstance(value, mpmath.ctx_mp_python._constant):  # Such as π, which no float equals.
        bits = value.context.prec + _SPARE_BITS
        lower, upper = value.func(bits, libmp.round_floor), value.func(bits, libmp.round_ceiling)
    elif isinstance(value, mpmath.ctx_mp_python._mpf):
        lower = upper = value._mpf_
    elif isinstance(value, mpmath.ctx_iv.ivmpf):
        lower, upper = value._mpi_
    else:
        return None
    for end in lower, upper:
        _check(end, value, name, most_digits)
    return _fraction(lower), _fraction(upper)


def _check(parts: _Parts, value: object, name: str, most_digits: int) -> None:
    if parts in (libmp.finf, libmp.fninf, libmp.fnan) or str(value) in ("inf", "-inf", "nan"):
        raise InputError(f"{name} must be a finite number, not {quote(value)}")
    *_, exponent, bits = parts
    if abs(exponent + bits) > libmp.dps_to_prec(most_digits):  # Checked before the power of two is computed.
        raise InputError(f"{name} needs more than {most_digits} digits: {quote(value)}")


def _parts(number: Fraction, bits: int, rounding: str) -> _Parts:
    return libmp.from_rational(number.numerator, number.denominator, bits, rounding)


def _fraction(parts: _Parts) -> Fraction:
    return Fraction(*map(int, libmp.to_rational(parts)))


def narrowed(polynomial: Sequence[int], lower: Fraction, upper: Fraction) -> tuple[Fraction, Fraction]:
    """Return closer bounds on the one root between these. Newton's method proposes them, and signs prove them."""
    middle = (lower + upper) / 2
    known_bits = max(8, math.floor(1 / (upper - lower)).bit_length())
    context = mpmath.MPContext()
    context.prec = 2 * known_bits + max(map(abs, polynomial)).bit_length() + _SPARE_BITS
    start = context.mpf(middle.numerator) / middle.denominator
    value, slope = context.polyval(list(polynomial), start, derivative=True)
    if slope:
        scale = 2 ** (3 * known_bits // 2)  # A step about doubles the bits that are right; we count on half of that.
        guess = int((start - value / slope) * scale)
        left, right = Fraction(guess - 2, scale), Fraction(guess + 2, scale)
        if lower < left and right < upper and changes_sign(polynomial, left, right):
            return left, right
    return (lower, middle) if changes_sign(polynomial, lower, middle) else (middle, upper)
