"""Input of any kind to an exact number, and exact numbers of any length to text."""

import decimal
import math
import numbers
import re
import sys
import warnings
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias, TypeVar

from exactepi.values.errors import InputError, quote

# Text, int, float, Fraction, Decimal, or a number of NumPy, SymPy or mpmath.
Numeric: TypeAlias = str | SupportsFloat
Word = TypeVar("Word", bound=str)
Element = TypeVar("Element")

MAX_DIGITS = 1000
FIGURES = 6  # What a decimal shows, unless more or fewer are asked for.
MAX_SEED = 2**63 - 1
SIMPLE = 10**8  # A fraction is simple if the product of its terms is at most this.
ROUNDING = Fraction(1, 2**48)  # The relative error that a few operations on floats leave, as in 1 - 0.99.
# Simple fractions lie so thick among float32s that those two would take many a typed decimal for one.
SIMPLE_IN_SINGLE, ROUNDING_IN_SINGLE = 10**3, Fraction(1, 2**23)
LARGEST_DENOMINATOR = 10**6  # Of a fraction that a float may have been meant for.
SINGLE_BITS, DOUBLE_BITS = 24, 53
# Python refuses to print an integer past a limit, which is 4,300 digits unless a user lowers it, to 640 at the least.
_PRINTABLE_BITS, _ALWAYS_PRINTABLE_BITS = 14_000, 2000
_LONGEST_EXPONENT = 9  # In characters.
_ZEROS_SHOWN = 5  # A smaller decimal is written with an exponent.
_NON_FINITE = {
    **dict.fromkeys(["inf", "infinity", "oo"], math.inf),
    **dict.fromkeys(["-inf", "-infinity", "-oo"], -math.inf),
    "nan": math.nan,
}
_TOO_LONG = 10**MAX_DIGITS
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_FRACTION = re.compile(r"(-?\d+)(?:/(\d+))?", re.ASCII)


def exact(value: object, name: str, *, warn: bool = True) -> Fraction:
    """Return a user's number as a fraction. This is the one way in for numbers, and `name` is for its messages.

    A float of any precision is read by its shortest decimal, so 0.35 is 7/20. One such as 1/3 gives a warning.
    """
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif hasattr(value, "_mpf_"):  # A float of mpmath, SymPy or gmpy2. The way it prints may leave digits out.
        from exactepi.values import multiprecision  # It loads mpmath.

        number = _shortest_decimal(multiprecision.binary_value(value, name, MAX_DIGITS), _precision(value))
    else:
        number = _from_text(value, name)
    if abs(number.numerator) >= _TOO_LONG or number.denominator >= _TOO_LONG:
        raise _too_long(value, name)
    if warn and is_float(value):
        _warn_if_nearly_simple(number, _precision(value), name)
    return number


def elements(collection: Iterable[Element]) -> Iterable[Element]:
    """Return a collection's elements with their precision. pandas would make a float32 0.04 into 0.0399999991."""
    is_of_floats = getattr(getattr(collection, "dtype", None), "kind", None) == "f"
    return getattr(collection, "array", collection) if is_of_floats else collection


def is_float(value: object) -> bool:
    """Return whether a value is a binary float, of Python, NumPy, mpmath, SymPy or gmpy2."""
    return not isinstance(value, numbers.Rational) and (isinstance(value, numbers.Real) or hasattr(value, "_mpf_"))


def non_finite(value: object) -> float | None:
    """Return any library's ∞, −∞ or NaN as Python's, and None for anything else."""
    if isinstance(value, numbers.Rational) or not isinstance(value, SupportsFloat):
        return None
    return _NON_FINITE.get(str(value).lower().removeprefix("+"))


def warn_if_rounded(value: object, name: str) -> bool:
    """Warn if a value is a float such as 1/3, which is not read as the fraction meant. Return whether it is."""
    if not is_float(value) or non_finite(value) is not None:
        return False
    return _warn_if_nearly_simple(exact(value, name, warn=False), _precision(value), name)


def _warn_if_nearly_simple(read: Fraction, precision: int, name: str) -> bool:
    simple, rounding = (SIMPLE, ROUNDING) if precision >= DOUBLE_BITS else (SIMPLE_IN_SINGLE, ROUNDING_IN_SINGLE)
    if read.denominator <= LARGEST_DENOMINATOR:
        return False
    meant = read.limit_denominator(min(simple, LARGEST_DENOMINATOR))
    if abs(meant.numerator) * meant.denominator > simple or abs(meant - read) > abs(read) * rounding:
        return False
    warnings.warn(
        f"{name} is a float, and is read as exactly {decimal_text(read, MAX_DIGITS)}, which is not {meant}. "
        f'If you mean {meant}, pass the text "{meant}" or a Fraction.',
        stacklevel=_callers_level(),
    )
    return True


def _precision(value: Any) -> int:
    """The bits of a float. Each library has its own name for them."""
    if hasattr(value, "_mpf_"):
        return int(getattr(value, "_prec", None) or getattr(value, "precision", None) or value.context.prec)
    return SINGLE_BITS if getattr(value, "itemsize", 8) < 8 else DOUBLE_BITS


def _shortest_decimal(number: Fraction, precision: int) -> Fraction:
    """The shortest decimal that rounds to this float. If it has more bits than `precision`, it is kept whole."""
    from exactepi.values import multiprecision  # It loads mpmath.

    for figures in range(1, min(MAX_DIGITS, math.ceil(precision * math.log10(2)) + 1) + 1):
        candidate = Fraction(rounded(number, figures))
        if multiprecision.to_bits(candidate, precision) == number:
            return candidate
    return number


def _from_text(value: object, name: str) -> Fraction:
    text = str(value).strip().replace("−", "-")
    if text.casefold().startswith("uniform"):
        where = "in `simulate` and `limit --method sample`"
        raise InputError(f"{name} cannot be random here: only -a and --tau can be {quote(value)}, {where}")
    top, slash, bottom = text.removesuffix("%").partition("/")
    number = _decimal(top.strip(), value, name)
    if slash:
        divisor = _decimal(bottom.strip(), value, name)
        if not divisor:
            raise InputError(f"{name} divides by zero: {quote(value)}")
        number /= divisor
    return number / 100 if text.endswith("%") else number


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
    if len(whole + part) > MAX_DIGITS or len(power) > _LONGEST_EXPONENT or abs(int(power or 0)) > MAX_DIGITS:
        raise _too_long(value, name)
    digits, shift = int(sign + whole + part), int(power or 0) - len(part)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def _too_long(value: object, name: str) -> InputError:
    return InputError(f"{name} needs more than {MAX_DIGITS} digits: {quote(value)}")


def within(value: object, name: str, interval: str) -> Fraction:
    """Return a user's number, which must lie in an interval written like "(0, 1]" or "[0, inf)"."""
    number = exact(value, name)
    low, high = (end.strip() for end in interval[1:-1].split(","))
    above = number >= int(low) if interval[0] == "[" else number > int(low)
    below = high == "inf" or (number <= int(high) if interval[-1] == "]" else number < int(high))
    if above and below:
        return number
    unbounded = f"at least {low}" if interval[0] == "[" else f"greater than {low}"
    wanted = unbounded if high == "inf" else f"in {interval}"
    raise InputError(f"{name} must be {wanted}, not {quote(value)}")


def whole(value: object, name: str, least: int, most: int) -> int:
    """Return a user's number, which must be a whole one from `least` to `most`."""
    try:
        number = exact(value, name)
    except InputError:
        number = None
    if number is None or number.denominator != 1 or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {quote(value)}")
    return int(number)


def read_digits(value: object) -> int | None:
    """Return the significant digits that decimals are to show. None leaves that to each number."""
    return None if value is None else whole(value, "digits", 1, MAX_DIGITS)


def choice(value: object, name: str, options: tuple[Word, ...]) -> Word:
    """Return the option that a user's word names, in any letter case."""
    word = str(value).strip().lower().replace("_", "-")
    for option in options:
        if option == word:
            return option
    raise InputError(f"{name} must be one of {', '.join(options)}, not {quote(value)}")


def digits(number: int) -> str:
    """Return `str(number)`, without Python's limit of 4,300 digits."""
    if number.bit_length() < _ALWAYS_PRINTABLE_BITS:
        return str(number)
    from gmpy2 import mpz

    return mpz(number).digits()


def fraction_text(number: Fraction) -> str:
    """Return a fraction of any length as "7/20", or as "7" if it is whole."""
    top = digits(number.numerator)
    return top if number.denominator == 1 else f"{top}/{digits(number.denominator)}"


def read_fraction(text: str) -> Fraction:
    """Return the fraction that `fraction_text` wrote, or raise ValueError."""
    from gmpy2 import mpz

    match = _FRACTION.fullmatch(text)
    if not match or not (bottom := int(mpz(match[2] or "1"))):
        raise ValueError(f"{quote(text)} is not a fraction")
    return printable(Fraction(int(mpz(match[1])), bottom))


def rounded(number: Fraction, figures: int = FIGURES, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Decimal:
    """Return a fraction as a decimal of so many significant figures, at any magnitude."""
    context = decimal.Context(figures, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return context.divide(decimal.Decimal(digits(number.numerator)), decimal.Decimal(digits(number.denominator)))


def decimal_text(number: Fraction, figures: int = FIGURES, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    """Write a fraction to so many significant figures, with an exponent if it is very small or large."""
    value = rounded(number, figures, rounding)
    return f"{value:f}" if -_ZEROS_SHOWN <= value.adjusted() < figures else f"{value:e}"


def nearest_float(number: Fraction) -> float:
    """Return the nearest float, which is infinite past the range of floats."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def float_below(number: Fraction) -> float:
    """Return the greatest float that is at most the number."""
    nearest = nearest_float(number)
    return nearest if nearest <= number else math.nextafter(nearest, -math.inf)


def float_above(number: Fraction) -> float:
    """Return the least float that is at least the number."""
    return 0.0 - float_below(-number)  # A plain minus would turn 0.0 into -0.0.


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
    """Return the same fraction, as one that `print` accepts however long it is."""
    bits = max(abs(number.numerator), number.denominator).bit_length()
    return LongFraction(number) if bits > _PRINTABLE_BITS else number


def counted(number: int, one: str, many: str | None = None) -> str:
    """Write a number with its noun, such as "1 edge" or "2,000 edges"."""
    plural = many or f"{one}s"
    return f"{number:,} {one if number == 1 else plural}"
