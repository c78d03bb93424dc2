"""Polynomial inequalities in a and τ as text, such as `2*tau^2 + a*tau < a`. Reading one evaluates nothing."""

import functools
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from enumeration.plane.conditions import Condition, Terms
from exactepi.output.latex_text import raised
from exactepi.values.errors import quote

_POWER = r"(?:\^([1-9]\d{0,2}))?"
_TERM = re.compile(rf"(?:([1-9]\d{{0,999}})\*)?(?:(a){_POWER}\*)?(?:(tau){_POWER}\*)?", re.ASCII)


class Notation(NamedTuple):
    """How τ, a product, a power and each relation are written."""

    tau: str
    times: str
    raised: Callable[[int], str]
    relations: Mapping[str, str]


SAVED = Notation("tau", "*", "^{}".format, {})
SHOWN = Notation("τ", "", raised, {"<=": "≤", ">=": "≥"})
LATEX = Notation(r"\tau", "", "^{{{}}}".format, {"<=": r"\le", ">=": r"\ge"})


def written(condition: Condition, notation: Notation = SAVED) -> str:
    """Return an inequality as text, with its positive terms on the left and its negative ones on the right."""
    left = " + ".join(_term(i, j, c, notation) for i, j, c in condition.terms if c > 0)
    right = " + ".join(_term(i, j, -c, notation) for i, j, c in condition.terms if c < 0)
    return f"{left or 0} {notation.relations.get(condition.relation, condition.relation)} {right or 0}"


def polynomial_text(terms: Terms, notation: Notation = SAVED) -> str:
    """Return a polynomial in a and τ as text."""
    signed = (f"{'+' if c > 0 else '-'} {_term(i, j, abs(c), notation)}" for i, j, c in terms)
    return " ".join(signed).removeprefix("+ ")


def _term(i: int, j: int, size: int, notation: Notation) -> str:
    factors = [name if k == 1 else name + notation.raised(k) for name, k in (("a", j), (notation.tau, i)) if k]
    return notation.times.join(factors if size == 1 and factors else [str(size), *factors])


@functools.lru_cache(maxsize=20_000)
def read_condition(text: str) -> Condition:
    """Return the inequality that `written` gave this text for. Any other text is a ValueError."""
    sides = re.split(" (<=|>=|<|>|=) ", text)
    if len(sides) != 3:
        raise ValueError(f"{quote(text)} is not an inequality")
    coefficients: dict[tuple[int, int], int] = {}
    for side, sign in (sides[0], 1), (sides[2], -1):
        for term in side.split(" + ") if side != "0" else ():
            if not (match := _TERM.fullmatch(term + "*")):
                raise ValueError(f"{quote(term)} is not a term of a polynomial in a and tau")
            size, a, a_power, tau, tau_power = match.groups()
            powers = _power(tau, tau_power), _power(a, a_power)
            coefficients[powers] = coefficients.get(powers, 0) + sign * int(size or 1)
    terms = tuple((i, j, c) for (i, j), c in sorted(coefficients.items(), reverse=True) if c)
    if not terms:
        raise ValueError(f"the two sides of {quote(text)} are the same")
    return Condition(terms, sides[1])


def _power(letter: str | None, exponent: str | None) -> int:
    return int(exponent or 1) if letter else 0
