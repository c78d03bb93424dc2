"""Rational functions with whole coefficients, in lowest terms."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TypeAlias

from flint import fmpz_mpoly, fmpz_mpoly_ctx

# Names to spare for floors, minima and the like, which `unknowns` hands out.
SPARE_WHOLE = tuple(f"i{index}" for index in range(20))
SPARE_REAL = tuple(f"r{index}" for index in range(20))
WHOLE = (*reversed(SPARE_WHOLE), "m", "k", "n")
PARAMETERS = ("tau", "a1", "a")
NAMES = (*SPARE_REAL, "x", "y", "z", *WHOLE, *PARAMETERS)
CACHED = 8192
_RING = fmpz_mpoly_ctx.get(NAMES, "lex")
_ONE = _RING.constant(1)
_NAME = re.compile(r"[a-z]\w*")

Operand: TypeAlias = "Ratio | Fraction | int"


class OutOfReach(Exception):
    """The method does not reach this far. The message says why."""


class Ratio:
    """A quotient of polynomials in `NAMES`. Two are equal exactly when they are the same function."""

    def __init__(self, top: fmpz_mpoly, bottom: fmpz_mpoly = _ONE) -> None:
        if not bottom.is_one():
            common = top.gcd(bottom) if bottom.leading_coefficient() > 0 else -top.gcd(bottom)
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def __add__(self, other: Operand) -> "Ratio":
        other = ratio(other)
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Operand) -> "Ratio":
        return self + -other

    def __rsub__(self, other: Operand) -> "Ratio":
        return -self + other

    def __mul__(self, other: Operand) -> "Ratio":
        other = ratio(other)
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Operand) -> "Ratio":
        return self * ratio(other) ** -1

    def __rtruediv__(self, other: Operand) -> "Ratio":
        return ratio(other) / self

    def __pow__(self, power: int) -> "Ratio":
        if power >= 0:
            return Ratio(self.top**power, self.bottom**power)
        if not self:
            raise ZeroDivisionError
        return Ratio(self.bottom**-power, self.top**-power)

    __radd__, __rmul__ = __add__, __mul__

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        return hash(self._text)

    def __repr__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return str(self.top) if self.bottom.is_one() else f"({self.top})/({self.bottom})"

    @property
    def numerator(self) -> "Ratio":
        """The polynomial above the line."""
        return Ratio(self.top)

    @property
    def denominator(self) -> "Ratio":
        """The polynomial below the line, whose leading coefficient is positive."""
        return Ratio(self.bottom)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The variables in it, in the order of `NAMES`."""
        return tuple(sorted(set(_NAME.findall(self._text)), key=NAMES.index))

    @cached_property
    def is_whole(self) -> bool:
        """Whether its form shows it to be a whole number."""
        return self.bottom.is_one() and all(name in WHOLE for name in self.names)

    @property
    def constant(self) -> Fraction | None:
        """Its value if it has no variable, and otherwise None."""
        if self.names:
            return None
        return Fraction(int(self.top.leading_coefficient()), int(self.bottom.leading_coefficient()))

    @property
    def size(self) -> int:
        """The number of its terms."""
        return len(self.top) + len(self.bottom)

    def terms(self) -> list[tuple[int, dict[str, int]]]:
        """Return each coefficient of the numerator, with the power of each variable in its term."""
        return [
            (int(coefficient), {name: int(power) for name, power in zip(NAMES, powers, strict=True) if power})
            for powers, coefficient in self.top.terms()
        ]

    def factors(self) -> tuple[Fraction, list[tuple["Ratio", int]]]:
        """Return a constant, and irreducible polynomials with their powers, which are negative for the denominator."""
        return _factors(self)

    def coefficients(self, name: str) -> list["Ratio"]:
        """Return its coefficients as a polynomial in one variable, the constant term first."""
        place = NAMES.index(name)
        if self.bottom.degrees()[place] > 0:
            raise OutOfReach(f"a formula is not a polynomial in {name}")
        groups: dict[int, dict[tuple[int, ...], int]] = defaultdict(dict)
        for powers, coefficient in self.top.terms():
            groups[int(powers[place])][(*powers[:place], 0, *powers[place + 1 :])] = coefficient
        return [Ratio(_RING.from_dict(groups[power]), self.bottom) for power in range(max(groups, default=0) + 1)]

    def at(self, values: Mapping[str, Operand]) -> "Ratio":
        """Return it with these variables replaced, one after another."""
        result = self
        for name, value in values.items():
            if name in result.names:
                top, bottom = (
                    _horner(part.coefficients(name), value) for part in (result.numerator, result.denominator)
                )
                result = top / bottom
        return result

    def value_at(self, point: Mapping[str, Fraction]) -> Fraction:
        """Return its value where every variable has one. This is much quicker than `at`."""
        top, bottom = (
            sum(
                coefficient * math.prod(point[name] ** power for name, power in powers.items())
                for coefficient, powers in terms
            )
            for terms in self._terms
        )
        return Fraction(top) / bottom

    @cached_property
    def _terms(self) -> tuple[list[tuple[int, dict[str, int]]], ...]:
        return self.terms(), self.denominator.terms()


def ratio(value: Operand) -> Ratio:
    """Return a number as a rational function."""
    if isinstance(value, Ratio):
        return value
    return Ratio(_RING.constant(value.numerator), _RING.constant(value.denominator))


def variable(name: str) -> Ratio:
    """Return the variable with one of the `NAMES`."""
    return Ratio(_RING.gen(NAMES.index(name)))


def total(parts: Iterable[Ratio]) -> Ratio:
    """Return the sum of these, which is zero if there are none."""
    return sum(parts, ZERO)


def summed(term: Ratio, name: str, first: Ratio, stop: Ratio) -> Ratio:
    """Return the sum of a polynomial from `first` up to but not including `stop`, by forward differences."""
    result = ZERO
    for order in range(len(term.coefficients(name))):
        result += choose(stop - first, order + 1) * term.at({name: first})
        term = term.at({name: variable(name) + 1}) - term
    return result


def choose(things: Ratio, chosen: int) -> Ratio:
    """Return the binomial coefficient, as a polynomial."""
    return math.prod(((things - taken) / (taken + 1) for taken in range(chosen)), start=ONE)


def root(linear: Ratio, name: str) -> tuple[Ratio, Ratio]:
    """Return where a polynomial of the first degree in this variable is zero, and its slope."""
    coefficients = linear.coefficients(name)
    if len(coefficients) != 2:
        raise OutOfReach(f"a condition is not linear in {name}")
    constant, slope = coefficients
    return -constant / slope, slope


@lru_cache(maxsize=CACHED)
def _factors(value: Ratio) -> tuple[Fraction, list[tuple[Ratio, int]]]:
    (above, top), (below, bottom) = value.top.factor(), value.bottom.factor()
    powers = [(Ratio(f), int(power)) for f, power in top] + [(Ratio(f), -int(power)) for f, power in bottom]
    return Fraction(int(above), int(below)), sorted(powers, key=lambda pair: (pair[0].size, repr(pair[0])))


def _horner(coefficients: list[Ratio], value: Operand) -> Ratio:
    result = ZERO
    for coefficient in reversed(coefficients):
        result = result * value + coefficient
    return result


ZERO, ONE = ratio(0), ratio(1)
n, k, m, a, a1, tau, x, y, z = map(variable, ("n", "k", "m", "a", "a1", "tau", "x", "y", "z"))
