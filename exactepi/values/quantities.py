"""Every number says what it is: a `Fraction` is exact, an `Enclosure` is proved, an `Estimate` is sampled."""

import decimal
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from exactepi.values.numbers import decimal_text, fraction_text, printable, rounded

SHORT_FRACTION = 24  # characters
FIGURES, LONG_FIGURES = 6, 10  # Of a decimal beside its fraction, and of one that stands alone.


@dataclass(frozen=True)
class Enclosure:
    """The true value is proved to lie in [lower, upper]."""

    lower: Fraction
    upper: Fraction

    @property
    def width(self) -> Fraction:
        return self.upper - self.lower

    def __contains__(self, value: Fraction) -> bool:
        return self.lower <= value <= self.upper

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def ends(self, digits: int | None = None) -> tuple[str, str]:
        """Decimals rounded outward, with enough figures to show the width."""
        figures = min(digits or 15, max(4, _known_figures(self.lower, self.upper) + 2))
        return (
            decimal_text(self.lower, figures, decimal.ROUND_FLOOR),
            decimal_text(self.upper, figures, decimal.ROUND_CEILING),
        )

    def __str__(self) -> str:
        return "[{}, {}] (proved)".format(*self.ends())


@dataclass(frozen=True)
class Estimate:
    """A sample mean or frequency, with its confidence interval."""

    value: float
    lower: float
    upper: float
    confidence: float = 0.95

    def __contains__(self, value: Fraction | float) -> bool:
        return self.lower <= value <= self.upper

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return show(self)

    def _decimals(self, digits: int | None) -> tuple[str, str, str]:
        """The value, and the ends rounded outward."""
        return (
            _float_text(self.value, digits or 5, decimal.ROUND_HALF_EVEN),
            _float_text(self.lower, digits or 4, decimal.ROUND_FLOOR),
            _float_text(self.upper, digits or 4, decimal.ROUND_CEILING),
        )


def _float_text(number: float, figures: int, rounding: str) -> str:
    figures = min(figures, 15)  # A float holds no more.
    return f"{float(decimal.Context(figures, rounding).create_decimal(str(number))):.{figures}g}"


Quantity: TypeAlias = Fraction | Enclosure | Estimate


def between(lower: Fraction, upper: Fraction) -> Fraction | Enclosure:
    """Exact if the ends meet. Otherwise long ends are rounded outward, to 30 figures or what the width needs."""
    if lower == upper:
        return printable(lower)
    figures = max(30, _known_figures(lower, upper) + 6)
    return Enclosure(_short(lower, figures, decimal.ROUND_FLOOR), _short(upper, figures, decimal.ROUND_CEILING))


def _known_figures(lower: Fraction, upper: Fraction) -> int:
    """About how many leading figures the numbers between these have in common."""
    return rounded(max(abs(lower), abs(upper))).adjusted() - rounded(upper - lower).adjusted()


def _short(end: Fraction, figures: int, rounding: str) -> Fraction:
    return printable(end if end.denominator < 10**figures else Fraction(rounded(end, figures, rounding)))


def span(value: Quantity) -> tuple[Fraction, Fraction]:
    """The least and greatest value that a quantity allows."""
    return (value, value) if isinstance(value, Fraction) else (Fraction(value.lower), Fraction(value.upper))


def is_narrow(value: Quantity, tolerance: Fraction) -> bool:
    """Within the tolerance, which is relative above 1."""
    lower, upper = span(value)
    return upper - lower <= tolerance * max(Fraction(1), lower)


def is_short(number: Fraction) -> bool:
    return number.denominator.bit_length() < 128 and len(fraction_text(number)) <= SHORT_FRACTION


def show(value: Quantity, digits: int | None = None) -> str:
    """A fraction and its decimal, or only the decimal when the fraction is long."""
    if isinstance(value, Enclosure):
        return "[{}, {}] (proved)".format(*value.ends(digits))
    if isinstance(value, Estimate):
        middle, lower, upper = value._decimals(digits)
        return f"{middle} ({100 * value.confidence:g}% CI {lower} to {upper})"
    if not is_short(value):
        return f"≈ {decimal_text(value, digits or LONG_FIGURES)} (exact)"
    if value.denominator == 1:
        return fraction_text(value)
    figures = digits or FIGURES
    return f"{value} {'=' if Fraction(rounded(value, figures)) == value else '≈'} {decimal_text(value, figures)}"
