"""One cell of a table, as plain text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from exactepi.values import numbers
from exactepi.values.formulas import INFINITY, Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, rounded
from exactepi.values.quantities import LONG_FIGURES, Enclosure, Estimate, Quantity, show

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
PLAIN_LENGTH = 15


@dataclass(frozen=True)
class Plain:
    """A number to be shown in one form only if it is exact, as parameters and outcomes are."""

    value: Quantity


Cell: TypeAlias = "str | int | Quantity | Formula | Plain | Interval | tuple[Cell, ...] | None"
Sentence: TypeAlias = Sequence[Cell]  # Its parts are joined as they are. Words are text, and the rest is typeset.


def visible(text: str) -> str:
    """Control characters spelt out, so that a label cannot break a line or drive a terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def fits(number: Fraction) -> bool:
    return max(abs(number.numerator), number.denominator) < 10**PLAIN_LENGTH and len(str(number)) <= PLAIN_LENGTH


def parameter(number: Fraction) -> str:
    """As a user would type it: a short decimal if there is one, and otherwise a fraction."""
    return decimal_text(number, 12) if Fraction(rounded(number, 12)) == number else text(Plain(number))


def text(cell: object, digits: int | None = None) -> str:
    """`digits` is the number of significant digits in a decimal."""
    match cell:
        case None:
            return ""
        case int():
            return numbers.digits(cell)
        case Plain(Fraction() as number):
            return str(number) if fits(number) else f"≈{decimal_text(number, digits or LONG_FIGURES)}"
        case Plain(value) | (Fraction() | Enclosure() | Estimate() as value):
            return show(value, digits)
        case Formula():
            return "∞" if cell == INFINITY else visible(cell.text)
        case Interval():
            return interval(cell, lambda end: _end(end, digits), "∞")
        case tuple():
            return "(" + ", ".join(text(part, digits) for part in cell) + ")"
    return visible(str(cell))


def _end(end: Fraction | Algebraic, digits: int | None) -> str:
    return end._text(digits) if isinstance(end, Algebraic) else text(Plain(end), digits)


def interval(cell: Interval, end: Callable[[Fraction | Algebraic], str], infinity: str) -> str:
    if cell.lower == cell.upper:
        return end(cell.lower)
    upper = infinity if cell.upper is None else end(cell.upper)
    return f"{'[' if cell.lower_closed else '('}{end(cell.lower)}, {upper}{']' if cell.upper_closed else ')'}"
