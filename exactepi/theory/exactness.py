"""Between fractions, SymPy numbers and proved enclosures."""

import contextlib
import functools
import math
import operator
import threading
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

import sympy

from exactepi.values.quantities import Enclosure, between

if TYPE_CHECKING:
    from flint import arb

BITS = 128
_ENOUGH_BITS = BITS // 2  # Of accuracy, in an enclosure.
_MOST_BITS = 64 * BITS  # Of precision. A number that is 0 in disguise would never be accurate enough.
_TINY_BITS = 3_000  # Below 2 to the minus this, an end would be too long a fraction to be of use.

Expr: TypeAlias = sympy.Basic  # An expression or a condition.

_OPERATIONS: dict[type, Callable[..., Fraction | int]] = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: lambda base, exponent: base ** operator.index(rational(exponent)),
    sympy.binomial: lambda things, chosen: math.comb(int(things), int(chosen)),
    sympy.floor: math.floor,
    sympy.ceiling: math.ceil,
    sympy.Min: min,
    sympy.Max: max,
}
_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def rational(number: Fraction | int) -> Expr:
    """Return a fraction as SymPy's."""
    return sympy.Rational(int(number.numerator), int(number.denominator))


def fraction(number: Expr) -> Fraction:
    """Return SymPy's fraction as Python's."""
    return Fraction(int(number.p), int(number.q))


def value_at(expression: Expr, point: Mapping[Expr, Expr]) -> Fraction:
    """Return the value of a rational formula at a point. SymPy's own substitution takes ten times as long."""
    if isinstance(expression, int):
        return Fraction(expression)
    if expression.is_Atom:
        return fraction(expression if expression.is_Rational else point[expression])
    if isinstance(expression, sympy.Piecewise):
        return next(value_at(value, point) for value, condition in expression.args if true_at(condition, point))
    return Fraction(_OPERATIONS[type(expression)](*(value_at(part, point) for part in expression.args)))


def true_at(condition: Expr, point: Mapping[Expr, Expr]) -> bool:
    """Return whether a condition between rational formulas is true at a point."""
    if condition.is_Relational:
        return _RELATIONS[condition.rel_op](*(value_at(side, point) for side in condition.args))
    if condition.is_Atom:
        return bool(condition)
    combine = {sympy.And: all, sympy.Or: any}[type(condition)]
    return combine(true_at(part, point) for part in condition.args)


def enclose(number: Expr) -> Fraction | Enclosure:
    """Return a constant built from fractions, logarithms and exponentials: exact if it is rational, or else proved."""
    if number.is_Rational:
        return fraction(number)
    bits = BITS
    while True:  # Extreme parameters make exp(x) − 1 cancel, or exp(x) too large to place.
        with precision(bits):
            ball = _ball(number)
            if ball.is_finite() and (ball.rel_accuracy_bits() > _ENOUGH_BITS or bits > _MOST_BITS):
                return from_ball(ball)
        bits *= 2


@contextlib.contextmanager
def precision(bits: int = BITS) -> Iterator[None]:
    """Set Arb's precision. There is one for the whole process, so threads take turns, the enumeration's too."""
    import flint

    with vars(flint).setdefault("_precision_lock", threading.RLock()), flint.ctx.workprec(bits):
        yield


def from_ball(ball: "arb") -> Fraction | Enclosure:
    """Return the ends of one of Arb's balls, which carry every rounding error. Tiny ends are rounded outward."""
    from flint import arb

    if ball.abs_upper() < arb(2) ** -_TINY_BITS and not ball.is_zero():
        tiny = Fraction(1, 2**_TINY_BITS)
        return Enclosure(Fraction(0) if ball >= 0 else -tiny, tiny)
    middle, radius = (int(m) * Fraction(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
    return between(middle - radius, middle + radius)


def _ball(number: Expr) -> "arb":
    from flint import arb

    if number.is_Rational:
        return arb(int(number.p)) / int(number.q)
    if number is sympy.E:
        return arb.const_e()
    first, *rest = map(_ball, number.args)
    if isinstance(number, sympy.log | sympy.exp):
        return first.log() if isinstance(number, sympy.log) else first.exp()
    operation = {sympy.Add: operator.add, sympy.Mul: operator.mul, sympy.Pow: operator.pow}[type(number)]
    return functools.reduce(operation, rest, first)
