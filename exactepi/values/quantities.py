"""Every number says what it is: a `Fraction` is exact, an `Enclosure` is proved, an `Estimate` is sampled."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import TypeAlias, overload

from exactepi.values.enclosures import Enclosure as Enclosure
from exactepi.values.enclosures import between as between
from exactepi.values.format_specs import formatted
from exactepi.values.numbers import FIGURES as FIGURES
from exactepi.values.numbers import Numeric, decimal_text, exact, fraction_text, is_float, non_finite, rounded

SHORT_FRACTION = 24  # In characters.
LONG_FIGURES = 10  # Of a decimal that stands for a fraction too long to show.
SAMPLED_FIGURES = 10  # An estimate keeps so many, which leaves the last bits of a maths library out of saved results.
_VALUE_FIGURES, _END_FIGURES = 5, 4  # An estimate shows so many.


@dataclass(frozen=True)
class Estimate:
    """A mean or a frequency over random runs, with its confidence interval. Nothing about it is proved.

    `float` and ``round(x)`` use the value, and ``in`` asks whether a number lies in the interval. A format spec and
    ``round(x, places)`` apply to the value and to both ends, which round outward.

    Attributes
    ----------
    value : float
        What the runs gave.
    lower : float
        The lower end of the interval.
    upper : float
        Its upper end.
    confidence : float
        How often such an interval holds the true value.

    Examples
    --------
    >>> import exactepi
    >>> f"{exactepi.Estimate(0.25, 0.2013, 0.3041):.1%}"
    '25.0% (95% CI 20.1% to 30.5%)'
    """

    value: float
    lower: float
    upper: float
    confidence: float = 0.95

    def _range(self) -> tuple[Fraction, Fraction]:
        """The ends by their shortest decimals, as any float is read."""
        return exact(self.lower, "an end", warn=False), exact(self.upper, "an end", warn=False)

    def __contains__(self, value: Numeric) -> bool:
        if non_finite(value) is not None:
            return False
        if is_float(value) or isinstance(value, str):
            value = exact(value, "a number beside an estimate", warn=False)
        # An end that was rounded outward as a float may lie a hair outside its decimal, so both readings count.
        return value in Enclosure(*self._range()) or value in Enclosure(*span(self))

    def __float__(self) -> float:
        return self.value

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> "Estimate": ...
    def __round__(self, places: int | None = None) -> "int | Estimate":
        if places is None:
            return round(self.value)
        (lower, upper), unit = self._range(), Fraction(10) ** -places
        outward = float(math.floor(lower / unit) * unit), float(math.ceil(upper / unit) * unit)
        return Estimate(round(self.value, places), *outward, self.confidence)

    def __str__(self) -> str:
        return show(self)

    def __format__(self, spec: str) -> str:
        return formatted(spec, str(self), lambda f: self._written(lambda x, rounding: f(Fraction(str(x)), rounding)))

    def _written(self, write: Callable[[float, str], str], form: str = "{} ({}% CI {} to {})") -> str:
        lower, upper = write(self.lower, ROUND_FLOOR), write(self.upper, ROUND_CEILING)
        return form.format(write(self.value, ROUND_HALF_EVEN), f"{100 * self.confidence:g}", lower, upper)


def sampled_text(number: float, rounding: str, digits: int | None) -> str:
    """Write an estimate's value, which is rounded to the nearest, or one of its ends."""
    usual = _VALUE_FIGURES if rounding == ROUND_HALF_EVEN else _END_FIGURES
    figures = min(digits or usual, SAMPLED_FIGURES)
    return f"{float(Context(figures, rounding).create_decimal(str(number))):.{figures}g}"


Quantity: TypeAlias = Fraction | Enclosure | Estimate


def as_quantity(value: object, name: str) -> Quantity:
    """Return a user's number as a fraction, unless it is a quantity already."""
    return value if isinstance(value, Fraction | Enclosure | Estimate) else exact(value, name)


def span(value: Quantity) -> tuple[Fraction, Fraction]:
    """Return the least and the greatest value that a quantity allows."""
    return (value, value) if isinstance(value, Fraction) else (Fraction(value.lower), Fraction(value.upper))


def apart(first: Quantity, second: Quantity) -> bool:
    """Return whether no value is allowed by both quantities."""
    return span(first)[0] > span(second)[1] or span(second)[0] > span(first)[1]


def is_narrow(value: Quantity, tolerance: Fraction) -> bool:
    """Return whether a quantity's width is within the tolerance, which is relative for a value above 1."""
    lower, upper = span(value)
    return upper - lower <= tolerance * max(Fraction(1), lower)


def is_short(number: Fraction) -> bool:
    """Return whether a fraction is short enough to be shown in full."""
    return number.denominator < 10**SHORT_FRACTION and len(fraction_text(number)) <= SHORT_FRACTION


def show(value: Quantity, digits: int | None = None) -> str:
    """Write a quantity with its kind. A fraction comes with its decimal, and a long one as the decimal alone."""
    if isinstance(value, Enclosure):
        return value._text(digits)
    if isinstance(value, Estimate):
        return value._written(lambda number, rounding: sampled_text(number, rounding, digits))
    if not is_short(value):
        return f"≈ {decimal_text(value, digits or LONG_FIGURES)} (exact)"
    if value.denominator == 1:
        return fraction_text(value)
    figures = digits or FIGURES
    sign = "=" if Fraction(rounded(value, figures)) == value else "≈"
    return f"{value} {sign} {decimal_text(value, figures)}"
