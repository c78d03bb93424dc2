"""One cell of a table, as plain text."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactepi.values.formulas import INFINITY, Algebraic
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, digits, rounded
from exactepi.values.quantities import Enclosure, Estimate, show

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
PLAIN_LENGTH = 15


@dataclass(frozen=True)
class Plain:
    """An exact number to be shown in one form only, as parameters and outcomes are."""

    value: Any  # A Fraction.


def visible(text: str) -> str:
    """Control characters spelt out, so that a label cannot break a line or drive a terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def fits(number: Fraction) -> bool:
    return max(abs(number.numerator), number.denominator) < 10**PLAIN_LENGTH and len(str(number)) <= PLAIN_LENGTH


def parameter(number: Fraction) -> str:
    """As a user would type it: a short decimal if there is one, and otherwise a fraction."""
    return decimal_text(number, 12) if Fraction(rounded(number, 12)) == number else text(Plain(number))


def text(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, Fraction | Enclosure | Estimate):
        return show(cell)
    if cell == INFINITY:
        return "∞"
    if isinstance(cell, Plain):
        return str(cell.value) if fits(cell.value) else f"≈{decimal_text(cell.value, 10)}"
    if isinstance(cell, Interval):
        return interval(cell, lambda end: str(end) if isinstance(end, Algebraic) else text(Plain(end)), "∞")
    if isinstance(cell, tuple):
        return "(" + ", ".join(map(text, cell)) + ")"
    return digits(cell) if isinstance(cell, int) else visible(str(cell))


def interval(cell: Interval, end: Any, infinity: str) -> str:
    if cell.lower == cell.upper:
        return end(cell.lower)
    upper = infinity if cell.upper is None else end(cell.upper)
    return f"{'(['[cell.lower_closed]}{end(cell.lower)}, {upper}{')]'[cell.upper_closed]}"
