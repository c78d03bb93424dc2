"""Polynomial inequalities, which are all that the derivation ever asks about."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from exactepi.derivation.ratios import CACHED, Operand, Ratio, ratio


@dataclass(frozen=True, eq=False)
class Inequality:
    """`gap` > 0 if it is strict, and otherwise `gap` ≥ 0. `meaning` puts it in words, and then its negation."""

    gap: Ratio
    strict: bool
    meaning: tuple[str, str] = ("", "")

    def __eq__(self, other: object) -> bool:
        # The facts are searched at every question, and texts compare much more quickly than polynomials.
        return isinstance(other, Inequality) and self.smt == other.smt

    def __hash__(self) -> int:
        return hash(self.smt)

    @cached_property
    def negation(self) -> "Inequality":
        """The inequality that is true exactly where this one is false."""
        return _tightened(-self.gap, not self.strict, self.meaning[::-1])

    @cached_property
    def truth(self) -> bool | None:
        """Whether it is true, if it has no variable, and otherwise None."""
        return None if self.gap.names else self.true_at({})

    def true_at(self, point: Mapping[str, Fraction]) -> bool:
        """Return whether it is true where every variable has a value."""
        value = self.gap.value_at(point)
        return value > 0 if self.strict else value >= 0

    @cached_property
    def smt(self) -> str:
        """The inequality in SMT-LIB, the language of the solver."""
        return f"({'>' if self.strict else '>='} {_in_smt(self.gap)} 0)"


def below(x: Operand, y: Operand) -> Inequality:
    """Return the inequality x < y, for polynomials."""
    return _tightened(ratio(y) - x, True, ("", ""))


def at_most(x: Operand, y: Operand) -> Inequality:
    """Return the inequality x ≤ y, for polynomials."""
    return _tightened(ratio(y) - x, False, ("", ""))


def equal(x: Operand, y: Operand) -> tuple[Inequality, Inequality]:
    """Return the two inequalities that say x = y, for polynomials."""
    return at_most(x, y), at_most(y, x)


def _in_smt(polynomial: Ratio) -> str:
    def term(coefficient: int, powers: dict[str, int]) -> str:
        number = str(coefficient) if coefficient > 0 else f"(- {-coefficient})"
        return f"(* {number} {' '.join(name for name, power in powers.items() for _ in range(power))} 1)"

    return f"(+ {' '.join(term(*parts) for parts in polynomial.terms())} 0 0)"


@lru_cache(maxsize=CACHED)
def _tightened(gap: Ratio, strict: bool, meaning: tuple[str, str]) -> Inequality:
    """A whole number above 0 is at least 1. This is all that a solver over the reals learns of whole numbers."""
    if gap.denominator.names:
        raise ValueError(f"{gap} is no polynomial")
    gap = gap.numerator
    if not gap.is_whole or not gap.names:
        return Inequality(gap, strict, meaning)
    if strict:
        gap -= 1
    terms = gap.terms()
    divisor = math.gcd(*(coefficient for coefficient, powers in terms if powers))
    constant = sum(coefficient for coefficient, powers in terms if not powers)
    return Inequality((gap - constant) / divisor + constant // divisor, False, meaning)
