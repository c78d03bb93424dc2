"""One cell of a table in LaTeX, and about how wide it is."""

import re
from fractions import Fraction

from exactepi.output import cells
from exactepi.output.cells import Cell, Phrase, Plain, Rounded, Terse
from exactepi.output.latex_prose import decimal, prose
from exactepi.output.latex_text import escape, safe_math
from exactepi.values.formulas import Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, rounded
from exactepi.values.quantities import FIGURES, LONG_FIGURES, Enclosure, Estimate, is_short, sampled_text

LONGEST_TEXT = 2_000  # A cell cannot be broken across pages.
LONGEST_FORMULA = 20_000  # A longer one would fill pages that nobody reads, and in the end TeX's memory.
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"  # With braces at most two deep, as in a polynomial.


def cell(value: Cell, digits: int | None = None) -> str:
    """Return a cell as LaTeX that can stand in a line of text. Text in it stays text."""
    match value:
        case Fraction() if not is_short(value):
            return rf"$\approx {decimal(decimal_text(value, digits or LONG_FIGURES))}$ (exact)"
        case Fraction() if value.denominator > 1:
            sign = "=" if Fraction(rounded(value, digits or FIGURES)) == value else r"\approx"
            return f"${fraction(value)} {sign} {decimal(decimal_text(value, digits or FIGURES))}$"
        case Fraction():
            return f"${value}$"
        case Enclosure():
            return f"{cell(Terse(value), digits)} (proved)"
        case Estimate():
            return _estimate(value, digits, r"${}$ ({}\% CI ${}$ to ${}$)")
        case Terse(Enclosure() as bounds):
            return "$[{}, {}]$".format(*map(decimal, bounds.ends(digits or FIGURES)))
        case Terse(Estimate() as estimate):
            return _estimate(estimate, digits, r"${0}\ ({2}, {3})$")
        case Terse(Fraction() as number) if not value.is_rounded(digits):
            return f"${fraction(number)}$"
        case Terse() | Rounded():
            return f"${decimal(cells.text(value, digits))}$"
        case Phrase(parts):
            return "".join(words(part, digits) for part in parts)
        case Plain(Fraction() as number) if cells.fits(number):
            return f"${fraction(number)}$"
        case Plain(Fraction() as number):
            return f"${_end(number, digits)}$"
        case Plain(number):
            return cell(number, digits)
        case Interval():
            return "$" + cells.interval(value, lambda end: _end(end, digits), r"\infty") + "$"
        case tuple():
            return "(" + ", ".join(_coordinate(part, digits) for part in value) + ")"
        case Formula() if len(value.latex) <= LONGEST_FORMULA:
            return f"${safe_math(value.latex, value.text)}$"
    return escape(_cut(cells.text(value)))


def words(value: Cell, digits: int | None = None) -> str:
    """Return a cell as LaTeX, where any text is our own, so that the mathematics in it is typeset."""
    return prose(_cut(cells.visible(value))) if isinstance(value, str) else cell(value, digits)


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "… (CSV and JSON hold the rest)"


def breakable(latex: str) -> str:
    """Return a long formula in a form that TeX can break into lines.

    TeX breaks at + and −, but not inside a fraction, between brackets that it sizes, or within a number.
    """
    quotient = r"\1\\bigl[\2\\bigr] \\big/ \\allowbreak \\bigl[\3\\bigr]"
    latex = re.sub(rf"(^\$(?:- )?|= (?:- )?)\\frac{_GROUP}{_GROUP}(?=\$$)", quotient, latex)
    latex = re.sub(r"\\(left|right)(?![a-z])", "", latex)
    return re.sub(r"\d{20}(?=\d{10})", r"\g<0>\\allowbreak ", latex)


def width(latex: str) -> int:
    """Return about how many digits would be as wide as this LaTeX."""
    latex = re.sub(r"\\(left|right|displaystyle|allowbreak|mbox|text|mathrm|operatorname|big[lr]?)(?![a-z])", "", latex)
    latex = re.sub(r"\\[A-Za-z]+ ?(?<!\\frac)(?![a-z])", "x", latex)
    stacked = 1
    while stacked:
        latex, stacked = re.subn(rf"\\frac{_GROUP}{_GROUP}", lambda match: max(match.groups(), key=len), latex)
    return len(re.sub(r"[${}^_\\]", "", latex))


def fraction(number: Fraction) -> str:
    """Return a fraction as LaTeX mathematics."""
    if number.denominator == 1:
        return str(number)
    sign = "-" if number < 0 else ""
    return rf"{sign}\frac{{{abs(number.numerator)}}}{{{number.denominator}}}"


def _estimate(value: Estimate, digits: int | None, form: str) -> str:
    return value._written(lambda number, rounding: decimal(sampled_text(number, rounding, digits)), form)


def _coordinate(part: Cell, digits: int | None) -> str:
    if isinstance(part, Plain) and isinstance(part.value, Fraction):
        return f"${_end(part.value, digits)}$"
    return cell(part, digits)


def _end(end: Fraction | Algebraic, digits: int | None) -> str:
    """A number between brackets, where a fraction reads better on one line."""
    figures = digits or LONG_FIGURES
    if isinstance(end, Fraction):
        return str(end) if cells.fits(end) else rf"{{\approx}}{decimal(decimal_text(end, figures))}"
    radicals = end.radicals()
    return rf"{{\approx}}{decimal(end._decimal(figures))}" if radicals is None else Formula.of(radicals).latex
