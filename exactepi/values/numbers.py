"""Input of any kind to an exact number, and exact numbers of any length to text."""

import decimal
import math
import numbers
import re
import sys
import warnings
from fractions import Fraction
from typing import SupportsFloat, TypeAlias, TypeVar

from exactepi.values.errors import InputError, quote

# Text, int, float, Fraction, Decimal, or a SymPy or NumPy number.
Numeric: TypeAlias = str | SupportsFloat
Word = TypeVar("Word", bound=str)

MAX_DIGITS = 1000
MAX_SEED = 2**63 - 1
SIMPLE = 10**8  # A fraction is simple if the product of its terms is at most this.
ROUNDING = Fraction(1, 2**48)  # The relative error that a few operations on floats leave, as in 1 - 0.99.
_TOO_LONG = 10**MAX_DIGITS
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_FRACTION = re.compile(r"(-?\d+)(?:/(\d+))?", re.ASCII)


def exact(value: object, name: str) -> Fraction:
    """`value` as a fraction. A float is read by its shortest decimal, so 0.35 is 7/20."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        text = str(value).strip().replace("−", "-")
        top, slash, bottom = text.removesuffix("%").partition("/")
        number = _decimal(top.strip(), value, name)
        if slash:
            divisor = _decimal(bottom.strip(), value, name)
            if not divisor:
                raise InputError(f"{name} divides by zero: {quote(value)}")
            number /= divisor
        if text.endswith("%"):
            number /= 100
    if abs(number.numerator) >= _TOO_LONG or number.denominator >= _TOO_LONG:
        raise _too_long(value, name)
    warn_if_rounded(value, name)
    return number


def warn_if_rounded(value: object, name: str) -> bool:
    """Warn, and say so, if `value` is a float such as 1/3: within rounding of a simple fraction, but not read as it."""
    if not isinstance(value, float) or not math.isfinite(value) or len(text := repr(float(value))) < 10:
        return False
    read = Fraction(text)
    meant = read.limit_denominator(10**6)
    if meant == read or abs(meant.numerator) * meant.denominator > SIMPLE or abs(meant - read) > abs(read) * ROUNDING:
        return False
    advice = (
        f'is read as exactly {text}, which is not {meant}. If you mean {meant}, pass the text "{meant}" or a Fraction'
    )
    warnings.warn(f"{name} is a float, and {advice}.", stacklevel=_callers_level())
    return True


def _callers_level() -> int:
    """How far up the stack the first line is that belongs neither to exactepi nor to Python's own library."""
    frame, level = sys._getframe(1), 1
    inside = {"exactepi", *sys.stdlib_module_names}
    while frame.f_back and str(frame.f_globals.get("__name__")).partition(".")[0] in inside:
        frame, level = frame.f_back, level + 1
    return level


def _decimal(text: str, value: object, name: str) -> Fraction:
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise InputError(f"{name} must be a number such as 0.35, 7/20 or 35%, not {quote(value)}")
    sign, whole, part, power = match.groups("")
    # Checked before any power of ten is computed, which for 1e-999999999 would never end.
    if len(whole + part) > MAX_DIGITS or len(power) > 9 or abs(int(power or 0)) > MAX_DIGITS:
        raise _too_long(value, name)
    digits, shift = int(sign + whole + part), int(power or 0) - len(part)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def _too_long(value: object, name: str) -> InputError:
    return InputError(f"{name} needs more than {MAX_DIGITS} digits: {quote(value)}")


def within(value: object, name: str, interval: str) -> Fraction:
    """An exact number that must lie in an interval written like "(0, 1]" or "[0, inf)"."""
    number = exact(value, name)
    low, high = (end.strip() for end in interval[1:-1].split(","))
    above = number >= int(low) if interval[0] == "[" else number > int(low)
    below = high == "inf" or (number <= int(high) if interval[-1] == "]" else number < int(high))
    if above and below:
        return number
    wanted = f"in {interval}" if high != "inf" else f"{'at least' if interval[0] == '[' else 'greater than'} {low}"
    raise InputError(f"{name} must be {wanted}, not {quote(value)}")


def whole(value: object, name: str, least: int, most: int) -> int:
    """A whole number from `least` to `most`."""
    try:
        number = exact(value, name)
    except InputError:
        number = None
    if number is None or number.denominator != 1 or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {quote(value)}")
    return int(number)


def read_digits(value: object) -> int | None:
    """The significant digits that decimals are to show. None leaves that to each number."""
    return None if value is None else whole(value, "digits", 1, MAX_DIGITS)


def choice(value: object, name: str, options: tuple[Word, ...]) -> Word:
    """One of a few words, in any letter case."""
    word = str(value).strip().lower().replace("_", "-")
    for option in options:
        if option == word:
            return option
    raise InputError(f"{name} must be one of {', '.join(options)}, not {quote(value)}")


def digits(number: int) -> str:
    """`str(number)`, without Python's limit of 4,300 digits."""
    if number.bit_length() < 2000:
        return str(number)
    from gmpy2 import mpz

    return mpz(number).digits()


def fraction_text(number: Fraction) -> str:
    top = digits(number.numerator)
    return top if number.denominator == 1 else f"{top}/{digits(number.denominator)}"


def read_fraction(text: str) -> Fraction:
    """The inverse of `fraction_text`."""
    from gmpy2 import mpz

    match = _FRACTION.fullmatch(text)
    if not match or not (bottom := int(mpz(match[2] or "1"))):
        raise ValueError(f"{quote(text)} is not a fraction")
    return printable(Fraction(int(mpz(match[1])), bottom))


def rounded(number: Fraction, figures: int = 6, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Decimal:
    """To so many significant figures, at any magnitude."""
    context = decimal.Context(figures, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return context.divide(decimal.Decimal(digits(number.numerator)), decimal.Decimal(digits(number.denominator)))


def decimal_text(number: Fraction, figures: int = 6, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    value = rounded(number, figures, rounding)
    return f"{value:f}" if -6 < value.adjusted() < figures else f"{value:e}"


def nearest_float(number: Fraction) -> float:
    """Infinite past the range of floats."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def float_below(number: Fraction) -> float:
    nearest = nearest_float(number)
    return nearest if nearest <= number else math.nextafter(nearest, -math.inf)


def float_above(number: Fraction) -> float:
    return 0.0 - float_below(-number)


class LongFraction(Fraction):
    """A fraction that can be printed although its terms pass Python's limit of 4,300 digits."""

    def __str__(self) -> str:
        return fraction_text(self)

    def __repr__(self) -> str:
        return f"Fraction({digits(self.numerator)}, {digits(self.denominator)})"

    def __reduce__(self) -> tuple[type["LongFraction"], tuple[int, int]]:
        return LongFraction, (self.numerator, self.denominator)


LongFraction.__name__ = "Fraction"  # gmpy2 recognises fractions by this name.


def printable(number: Fraction) -> Fraction:
    return LongFraction(number) if max(abs(number.numerator), number.denominator).bit_length() > 14_000 else number


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
