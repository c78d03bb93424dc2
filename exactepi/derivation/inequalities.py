"""Polynomial inequalities, which are all that the derivation ever asks about."""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from exactepi.derivation.ratios import CACHED, Operand, Ratio, ratio


@dataclass(frozen=True)
class Inequality:
    """`gap` > 0 if it is strict, and otherwise `gap` ≥ 0. `meaning` puts it in words, and then its negation."""

    gap: Ratio
    strict: bool
    meaning: tuple[str, str] = field(default=("", ""), compare=False)

    @cached_property
    def negation(self) -> "Inequality":
        return _tightened(-self.gap, not self.strict, self.meaning[::-1])

    @cached_property
    def truth(self) -> bool | None:
        """None unless it is between numbers."""
        value = self.gap.constant
        return None if value is None else value > 0 if self.strict else value >= 0

    @cached_property
    def smt(self) -> str:
        """In SMT-LIB, the language of the solver."""
        return f"({'>' if self.strict else '>='} {smt(self.gap)} 0)"


def below(x: Operand, y: Operand) -> Inequality:
    """x < y, for polynomials."""
    return _tightened(ratio(y) - x, True, ("", ""))


def at_most(x: Operand, y: Operand) -> Inequality:
    """x ≤ y, for polynomials."""
    return _tightened(ratio(y) - x, False, ("", ""))


def equal(x: Operand, y: Operand) -> tuple[Inequality, Inequality]:
    return at_most(x, y), at_most(y, x)


def smt(polynomial: Ratio) -> str:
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
