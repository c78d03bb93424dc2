"""Arithmetic on numbers that are known only by their bounds.

A number is a pair, its least and its greatest possible value, and an exact number is a pair of equals. The ends are
Python's fractions or gmpy2's. Each function returns bounds on every result that its operands allow.
"""

import math
from fractions import Fraction
from typing import TypeAlias

Ends: TypeAlias = tuple[Fraction, Fraction]

# For each relation, the signs of x − y that make "x relation y" true.
_SIGNS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


def decide(x: Ends, relation: str, y: Ends) -> bool | None:
    """Return whether "x relation y" is true, or None if the bounds allow either answer."""
    is_possible = {-1: x[0] < y[1], 0: x[0] <= y[1] and y[0] <= x[1], 1: x[1] > y[0]}
    answers = {sign in _SIGNS[relation] for sign, possible in is_possible.items() if possible}
    return answers.pop() if len(answers) == 1 else None


def add(x: Ends, y: Ends) -> Ends:
    """Return bounds on x + y."""
    return x[0] + y[0], x[1] + y[1]


def negative(x: Ends) -> Ends:
    """Return bounds on −x."""
    return -x[1], -x[0]


def subtract(x: Ends, y: Ends) -> Ends:
    """Return bounds on x − y."""
    return add(x, negative(y))


def multiply(x: Ends, y: Ends) -> Ends:
    """Return bounds on xy. A product is monotonic in each factor, so its extremes are at the corners."""
    corners = [first * second for first in set(x) for second in set(y)]
    return min(corners), max(corners)


def reciprocal(x: Ends) -> Ends:
    """Return bounds on 1/x, or raise ZeroDivisionError if x may be 0."""
    if x[0] <= 0 <= x[1]:
        raise ZeroDivisionError("the divisor may be zero")
    return 1 / x[1], 1 / x[0]


def divide(x: Ends, y: Ends) -> Ends:
    """Return bounds on x/y, or raise ZeroDivisionError if y may be 0."""
    return multiply(x, reciprocal(y))


def minimum(x: Ends, y: Ends) -> Ends:
    """Return bounds on the lesser of x and y."""
    return min(x[0], y[0]), min(x[1], y[1])


def maximum(x: Ends, y: Ends) -> Ends:
    """Return bounds on the greater of x and y."""
    return max(x[0], y[0]), max(x[1], y[1])


def absolute(x: Ends) -> Ends:
    """Return bounds on |x|."""
    zero = type(x[0])(0)
    return max(x[0], -x[1], zero), max(-x[0], x[1])


def floor(x: Ends) -> Ends:
    """Return bounds on ⌊x⌋."""
    rational = type(x[0])
    return rational(math.floor(x[0])), rational(math.floor(x[1]))


def ceil(x: Ends) -> Ends:
    """Return bounds on ⌈x⌉."""
    return negative(floor(negative(x)))


def power(x: Ends, exponent: int) -> Ends:
    """Return bounds on a whole power of x. Nothing is rounded, so the caller must limit the exponent."""
    if exponent < 0:
        return power(reciprocal(x), -exponent)
    lower, upper = absolute(x) if exponent % 2 == 0 else x
    return lower**exponent, upper**exponent


def root(x: Ends, degree: int, bits: int) -> Ends:
    """Return bounds on a root of x, which must not be negative. Each end is rounded outward, to at least `bits`."""
    return _root_of_fraction(x[0], degree, bits)[0], _root_of_fraction(x[1], degree, bits)[1]


def _root_of_fraction(number: Fraction, degree: int, bits: int) -> Ends:
    from gmpy2 import iroot

    rational = type(number)
    top, top_is_exact = iroot(number.numerator, degree)
    bottom, bottom_is_exact = iroot(number.denominator, degree)
    if top_is_exact and bottom_is_exact:
        return rational(int(top), int(bottom)), rational(int(top), int(bottom))
    scale = 2 ** (bits + number.denominator.bit_length() // degree)
    below = int(iroot(number.numerator * scale**degree // number.denominator, degree)[0])
    return rational(below, scale), rational(below + 1, scale)
