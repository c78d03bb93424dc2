"""What a cell of a table can hold, and its plain text."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from exactepi.values import numbers
from exactepi.values.formulas import INFINITY, Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, rounded
from exactepi.values.quantities import (
    FIGURES,
    LONG_FIGURES,
    Enclosure,
    Estimate,
    Quantity,
    is_short,
    sampled_text,
    show,
)

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
PLAIN_LENGTH = 15  # A parameter or an outcome whose fraction has more characters is shown as a decimal.
_TYPED_FIGURES = 12  # Nobody types a longer decimal in place of a fraction.


@dataclass(frozen=True)
class Plain:
    """A number to be shown in one form only if it is exact, as parameters and outcomes are."""

    value: Quantity


@dataclass(frozen=True)
class Terse:
    """A number in a grid of many, with no word on what kind it is: a note below the table says that.

    An exact number is a fraction, unless that is long, or `decimal` or the option `digits` asks for a decimal.
    """

    value: Quantity
    decimal: bool = False

    def is_rounded(self, digits: int | None) -> bool:
        """Return whether this is an exact number that is shown as a decimal."""
        if not isinstance(self.value, Fraction):
            return False
        wants_decimal = self.decimal or digits is not None
        return not is_short(self.value) or (wants_decimal and self.value.denominator > 1)


@dataclass(frozen=True)
class Rounded:
    """An exact number as a decimal alone, for a sentence that says so."""

    value: Fraction | Algebraic
    figures: int = FIGURES  # Unless `digits` is given.


@dataclass(frozen=True)
class Phrase:
    """Words, numbers and formulas that make up one cell."""

    parts: "tuple[Cell, ...]"


Number: TypeAlias = int | Quantity | Plain | Terse | Rounded
Cell: TypeAlias = "str | Number | Formula | Interval | Phrase | tuple[Cell, ...] | None"
Sentence: TypeAlias = "str | Formula | Sequence[Cell]"  # Its parts are joined: words as text, and the rest typeset.


def parts(sentence: Sentence) -> Sequence[Cell]:
    """Return the parts of a sentence, which may be all one piece of text or one formula."""
    return [sentence] if isinstance(sentence, str | Formula) else sentence


def visible(text: str) -> str:
    """Return the text with control characters spelt out, so that a label cannot break a line or drive a terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def fits(number: Fraction) -> bool:
    """Return whether a parameter or an outcome is short enough to be shown as a fraction."""
    if max(abs(number.numerator), number.denominator) >= 10**PLAIN_LENGTH:
        return False  # Python would refuse to write out a very long one.
    return len(str(number)) <= PLAIN_LENGTH


def parameter(number: Fraction) -> str:
    """Return a number as a user would type it: as a short decimal if there is one, and otherwise as a fraction."""
    if Fraction(rounded(number, _TYPED_FIGURES)) == number:
        return decimal_text(number, _TYPED_FIGURES)
    return text(Plain(number))


def text(cell: object, digits: int | None = None) -> str:
    """Return a cell as plain text, with so many significant `digits` in a decimal."""
    match cell:
        case None:
            return ""
        case int():
            return numbers.digits(cell)
        case Terse():
            return _terse(cell, digits)
        case Rounded(Algebraic() as root, figures):
            return root._decimal(digits or figures)
        case Rounded(Fraction() as number, figures):
            return decimal_text(number, digits or figures)
        case Phrase(pieces):
            return "".join(text(piece, digits) for piece in pieces)
        case Plain(Fraction() as number):
            return str(number) if fits(number) else f"≈{decimal_text(number, digits or LONG_FIGURES)}"
        case Plain(value):
            return show(value, digits)
        case Fraction() | Enclosure() | Estimate():
            return show(cell, digits)
        case Formula():
            return "∞" if cell == INFINITY else visible(cell.text)
        case Interval():
            return interval(cell, lambda end: _end(end, digits), "∞")
        case tuple():
            return "(" + ", ".join(text(part, digits) for part in cell) + ")"
    return visible(str(cell))


def _terse(cell: Terse, digits: int | None) -> str:
    value = cell.value
    if isinstance(value, Enclosure):
        return "[{}, {}]".format(*value.ends(digits or FIGURES))
    if isinstance(value, Estimate):
        return value._written(lambda number, rounding: sampled_text(number, rounding, digits), "{0} ({2}, {3})")
    return decimal_text(value, digits or FIGURES) if cell.is_rounded(digits) else str(value)


def legend(cells: Iterable[Cell], digits: int | None) -> str:
    """Return the sentences that say what kinds of number the `Terse` ones among these cells are."""
    pieces = (piece for cell in cells for piece in (cell.parts if isinstance(cell, Phrase) else [cell]))
    terse = [piece for piece in pieces if isinstance(piece, Terse)]
    values = [piece.value for piece in terse]
    levels = sorted({value.confidence for value in values if isinstance(value, Estimate)}, reverse=True)
    sentences = []
    if any(piece.is_rounded(digits) for piece in terse):
        figures = numbers.counted(digits or FIGURES, "significant figure")
        sentences.append(f"A decimal that stands alone is an exact value, rounded to {figures}.")
    if any(isinstance(value, Enclosure) for value in values):
        sentences.append("Two numbers in square brackets are proved bounds.")
    if levels:
        level = f"{100 * levels[-1]:g}%" + (" or more" if len(levels) > 1 else "")
        sentences.append(f"An estimate is followed by its confidence interval ({level}).")
    return " ".join(sentences)


def _end(end: Fraction | Algebraic, digits: int | None) -> str:
    return end._text(digits) if isinstance(end, Algebraic) else text(Plain(end), digits)


def interval(cell: Interval, end: Callable[[Fraction | Algebraic], str], infinity: str) -> str:
    """Return a range in brackets, or its one point. `end` writes each end."""
    if cell.lower == cell.upper:
        return end(cell.lower)
    upper = infinity if cell.upper is None else end(cell.upper)
    opening = "[" if cell.lower_closed else "("
    closing = "]" if cell.upper_closed else ")"
    return f"{opening}{end(cell.lower)}, {upper}{closing}"
