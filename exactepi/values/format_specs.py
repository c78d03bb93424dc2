"""Python's format specs, for a number that is shown with two ends."""

import decimal
import re
from collections.abc import Callable
from fractions import Fraction

from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import MAX_DIGITS, rounded

_SPEC = re.compile(
    r"(?P<layout>.?[<>^])?(?P<sign>[-+ ]?)(?P<width>[1-9]\d*)?"
    r"(?P<rest>,?(?:\.(?P<precision>\d{1,4}))?[eEfFgG%]?)"
)
_USUAL_PRECISION = 6  # As for floats.
_SPARE_FIGURES = 20


def formatted(spec: str, usual: str, write: Callable[[Callable[[Fraction, str], str]], str]) -> str:
    """Apply a format spec to a text with several numbers in it, which is `usual` if the spec says nothing of them.

    The width and alignment are for the whole text, and the rest is for each number. `write` makes that text, given a
    function that writes one number with one of `decimal`'s ways of rounding.
    """
    match = _SPEC.fullmatch(spec)
    if not match or int(match["precision"] or 0) > MAX_DIGITS:
        raise InputError(f"a format looks like .3f, .2e, .1% or >30.4g, not {quote(spec)}")
    each = match["sign"] + match["rest"]
    precision = int(match["precision"] or _USUAL_PRECISION)
    text = write(lambda number, rounding: _number(number, each, precision, rounding)) if each else usual
    return format(text, (match["layout"] or ">") + (match["width"] or ""))


def _number(number: Fraction, spec: str, precision: int, rounding: str) -> str:
    spec = spec if "." in spec else re.sub("(?=[eEfFgG%]?$)", f".{precision}", spec, count=1)
    if not number:
        return format(0.0, spec)
    # Rounding twice in one direction is the same as rounding once.
    figures = precision + max(0, rounded(number).adjusted()) + _SPARE_FIGURES
    with decimal.localcontext(decimal.Context(figures, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)):
        text = format(rounded(number, figures, rounding), spec)
    return re.sub(r"(?<=[eE][-+])(?=\d$)", "0", text)  # As floats write an exponent.
