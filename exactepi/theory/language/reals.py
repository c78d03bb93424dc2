"""Arithmetic in which a number is a fraction, or is proved to lie between two.

Bounds can show that two numbers differ, and never that they are equal. So a number that is known by its bounds also
carries a form: a polynomial in roots of fractions and in unknowns that stand for logarithms and the like. Where the
forms cancel, as in log(8)/log(2), the result is a fraction again.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import gmpy2
import sympy
from gmpy2 import mpq

from exactepi.theory.exactness import Expr, precision, rational
from exactepi.values import interval_arithmetic as intervals
from exactepi.values.quantities import Enclosure, Quantity, between, show, span

MAX_DIGITS = 100_000
MAX_BITS = math.ceil(MAX_DIGITS * math.log2(10))
BITS = 512  # Of the bounds on an irrational number.
_SMALL_BITS, _SMALL_FORM = 128, 24  # Past these sizes SymPy is not asked to factor, or to multiply out.
_LARGEST_PRIME = 1_000  # Trial division stops here. A factor left whole only cancels less often.
_EXPONENT_BITS = 64
ZERO, ONE = mpq(0), mpq(1)


class Undefined(Exception):
    """There is no such number. The message completes a sentence that starts with the formula."""


class TooLong(Undefined):
    """There is such a number, but it is past the limit on size."""


class Undecided(Exception):
    """The bounds are too wide to go on."""


@dataclass(frozen=True)
class Bounded:
    """A number from `lower` to `upper`, of which `form` is an exact expression."""

    lower: mpq
    upper: mpq
    form: Expr


Real: TypeAlias = "mpq | Bounded"


def real(value: Quantity | int) -> Real:
    """Return a number of this arithmetic. Each call on an enclosure gives a new unknown."""
    lower, upper = (mpq(end) for end in ((value, value) if isinstance(value, int) else span(value)))
    return lower if lower == upper else Bounded(lower, upper, sympy.Dummy())


def quantity(x: Real) -> Fraction | Enclosure:
    """Return the number as users get it."""
    return between(*(Fraction(int(end.numerator), int(end.denominator)) for end in ends(x)))


def ends(x: Real) -> tuple[mpq, mpq]:
    """Return the least and the greatest value that the number may have."""
    return (x.lower, x.upper) if isinstance(x, Bounded) else (x, x)


def whole(x: Real) -> int:
    """Return the number as an int, which it must be proved to be."""
    lower, upper = ends(x)
    if math.ceil(lower) > upper:
        raise Undefined(f"needs a whole number, not {show(quantity(x))}")
    if lower != upper:
        raise Undecided
    return int(lower)


def stands(relation: str, gap: Real) -> bool | None:
    """Return whether the number stands in the relation to 0, or None if its bounds allow either answer."""
    return intervals.decide(ends(gap), relation, ends(ZERO))


def add(x: Real, y: Real) -> Real:
    """Return x + y."""
    return _result(*intervals.add(ends(x), ends(y)), form=lambda: _form(x) + _form(y))


def subtract(x: Real, y: Real) -> Real:
    """Return x − y."""
    return add(x, negative(y))


def negative(x: Real) -> Real:
    """Return −x."""
    return Bounded(-x.upper, -x.lower, -x.form) if isinstance(x, Bounded) else -x


def multiply(x: Real, y: Real) -> Real:
    """Return xy."""
    bounds = intervals.multiply(ends(x), ends(y))
    return _result(*bounds, form=lambda: sympy.factor_terms(_form(x)) * sympy.factor_terms(_form(y)))


def reciprocal(x: Real) -> Real:
    """Return 1/x."""
    _require(stands("!=", x), "divides by zero")
    return _result(*intervals.reciprocal(ends(x)), form=lambda: 1 / _form(x))


def power(base: Real, exponent: Real) -> Real:
    """Return a power. Only a whole exponent may have a negative base, and 0^0 is 1."""
    if isinstance(exponent, Bounded):
        return base if base == 1 else exp(multiply(exponent, _logarithm_of_base(base)))
    if exponent < 0:
        return power(reciprocal(base), -exponent)
    if exponent.denominator != 1:
        base = _root(base, int(exponent.denominator))
    count = int(exponent.numerator)
    return _power_of_bounded(base, count) if isinstance(base, Bounded) else _power_of_fraction(base, count)


def _power_of_fraction(base: mpq, count: int) -> mpq:
    if base in (-1, 0, 1) and count > 2:
        count = 2 - count % 2  # Only the parity matters, and the count may be huge.
    _limit(count * (_bits(base) - 1) <= MAX_BITS)
    return _checked(base**count)


def _power_of_bounded(base: Bounded, count: int) -> Real:
    """By repeated squaring, which rounds the bounds at each step."""
    _limit(count.bit_length() <= _EXPONENT_BITS, "has too large an exponent")
    result = ONE
    for digit in f"{count:b}":
        result = _square(result)
        if digit == "1":
            result = multiply(result, base)
    return result


def _square(x: Real) -> Real:
    return _result(*intervals.power(ends(x), 2), form=lambda: sympy.factor_terms(_form(x)) ** 2)


def sqrt(x: Real) -> Real:
    """Return the square root of x."""
    return _root(x, 2)


def log(x: Real) -> Real:
    """Return the natural logarithm of x. That of a fraction is written in those of primes, so that it can cancel."""
    _require(stands(">", x), "takes the logarithm of a number that is not positive")
    if isinstance(x, Bounded) or _bits(x) > _SMALL_BITS:
        return _rising(x, "log", lambda: _unknown("log", _form(x)))
    factors = sympy.factorrat(rational(x), limit=_LARGEST_PRIME)
    return _rising(x, "log", lambda: sympy.Add(*(k * _unknown("log", p) for p, k in factors.items())))


def exp(x: Real) -> Real:
    """Return e to the power x."""
    _limit(max(map(abs, ends(x))) <= MAX_BITS // 2)
    return _rising(x, "exp", lambda: _unknown("exp", _form(x)))


def floor(x: Real) -> Real:
    """Return ⌊x⌋."""
    return _result(*intervals.floor(ends(x)), form=lambda: _unknown("floor", _form(x)))


def ceil(x: Real) -> Real:
    """Return ⌈x⌉."""
    return negative(floor(negative(x)))


def minimum(x: Real, y: Real) -> Real:
    """Return the lesser of x and y."""
    gap = subtract(x, y)
    if stands("<=", gap):
        return x
    if stands(">=", gap):
        return y
    return _result(*intervals.minimum(ends(x), ends(y)), form=sympy.Dummy)


def maximum(x: Real, y: Real) -> Real:
    """Return the greater of x and y."""
    return negative(minimum(negative(x), negative(y)))


def factorial(x: Real) -> Real:
    """Return x!."""
    count = whole(x)
    _require(count >= 0, "takes the factorial of a negative number")
    # This overstates the bits by less than half, and only spares a computation that is bound to be refused.
    _limit(count * count.bit_length() <= 2 * MAX_BITS)
    return _checked(mpq(gmpy2.fac(count)))


def binomial(x: Real, y: Real) -> Real:
    """Return the number of ways to choose y of x things, which is 0 unless 0 ≤ y ≤ x."""
    things, chosen = whole(x), whole(y)
    _require(things >= 0, "chooses from a negative number of things")
    chosen = min(chosen, things - chosen)
    most_bits = min(things, chosen * things.bit_length())
    _limit(most_bits <= 4 * MAX_BITS)  # Loosely, as for a factorial.
    return _checked(mpq(gmpy2.comb(things, chosen) if chosen >= 0 else 0))


def _limit(is_small_enough: bool, problem: str = f"needs more than {MAX_DIGITS:,} digits") -> None:
    if not is_small_enough:
        raise TooLong(problem)


def _require(condition: bool | None, problem: str) -> None:
    if not condition:
        raise Undecided if condition is None else Undefined(problem)


def _bits(x: mpq) -> int:
    return max(abs(x.numerator), x.denominator).bit_length()


def _checked(x: mpq) -> mpq:
    _limit(_bits(x) <= MAX_BITS)
    return x


def _form(x: Real) -> Expr:
    return x.form if isinstance(x, Bounded) else rational(x)


@functools.lru_cache(maxsize=1024)
def _unknown(*_definition: object) -> Expr:
    """One symbol for each number that SymPy should not look into."""
    return sympy.Dummy()


def _result(lower: mpq, upper: mpq, form: Callable[[], Expr]) -> Real:
    """The number with these bounds and this form, which is asked for only if the bounds differ."""
    if lower == upper:
        return _checked(lower)
    expanded = sympy.expand(form())
    if expanded.is_Rational:
        return _checked(mpq(expanded.p, expanded.q))
    if sympy.count_ops(expanded) > _SMALL_FORM or any(_bits(x) > BITS for x in expanded.atoms(sympy.Rational)):
        expanded = _unknown(expanded)
    return Bounded(_checked(_rounded_down(lower)), _checked(-_rounded_down(-upper)), expanded)


def _rounded_down(x: mpq) -> mpq:
    if _bits(x) <= BITS:
        return x
    scale = mpq(2) ** (BITS + x.denominator.bit_length() - x.numerator.bit_length())
    return math.floor(x * scale) / scale


def _rising(x: Real, function: str, form: Callable[[], Expr]) -> Real:
    """One of Arb's increasing functions, from its values at the two ends."""
    from flint import arb

    with precision(BITS):
        low, high = (getattr(arb(int(end.numerator)) / int(end.denominator), function)() for end in ends(x))
        lower, upper = (int(m) * mpq(2) ** int(e) for m, e in (low.lower().man_exp(), high.upper().man_exp()))
    return _result(lower, upper, form)


def _logarithm_of_base(base: Real) -> Real:
    _require(stands(">", base), "takes a root or an irrational power of a number that is not positive")
    return log(base)


def _root(x: Real, degree: int) -> Real:
    if x == 0:
        return x
    if isinstance(x, Bounded) and x.lower >= 0 and degree <= _SMALL_FORM:
        return _result(*intervals.root(ends(x), degree, BITS), form=lambda: _unknown("root", x.form, degree))
    bounds = exp(multiply(_logarithm_of_base(x), mpq(1, degree)))
    if isinstance(x, Bounded) or degree > _bits(x) + _SMALL_FORM:  # So short a fraction is no such power.
        return bounds
    (top, exact_top), (bottom, exact_bottom) = (gmpy2.iroot(k, degree) for k in (x.numerator, x.denominator))
    if exact_top and exact_bottom:
        return mpq(top, bottom)
    if degree * _bits(x) > 2 * _SMALL_BITS:
        return bounds
    return _result(*ends(bounds), form=lambda: sympy.root(rational(x), degree))
