"""Numbers that are proved to lie between two fractions. Only `float` ever takes the middle for the number."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias, overload

from exactepi.values import interval_arithmetic as intervals
from exactepi.values.errors import InputError, UndecidedError, quote
from exactepi.values.format_specs import formatted
from exactepi.values.interval_arithmetic import Ends
from exactepi.values.numbers import (
    FIGURES,
    MAX_DIGITS,
    Numeric,
    decimal_text,
    exact,
    is_float,
    non_finite,
    printable,
    read_digits,
    rounded,
)

if TYPE_CHECKING:
    import mpmath

MAX_EXPONENT = 10_000
FEWEST_FIGURES, MOST_FIGURES = 4, 15  # Of what `ends` gives, unless more or fewer are asked for.
_KEPT_FIGURES = 30  # Longer ends are rounded outward, so that arithmetic does not make them grow without end.
_WIDTH_FIGURES = 6  # That rounding keeps at least so many figures of the width.
_SPARE_FIGURES = 20
_ROOT_BITS = 128
_OPERAND = "a number beside an enclosure"

Operand: TypeAlias = "Enclosure | Fraction | float | Decimal"
Proved: TypeAlias = "Fraction | Enclosure"


@dataclass(frozen=True, init=False)
class Enclosure:
    """A number whose true value is proved to lie in [lower, upper].

    The operators ``+ - * / **``, `abs` and ``round(x, places)`` give an enclosure of the true result, or a fraction if
    that is known exactly. A float is read by its shortest decimal, and an mpmath number exactly. ``<``, ``<=``, ``>``,
    ``>=``, `math.floor`, `math.ceil`, `int` and ``round(x)`` answer for the true value, and raise `UndecidedError` if
    the bounds allow two answers. ``==`` only asks whether two enclosures have the same ends; use ``in`` to ask whether
    a value is possible. A format spec applies to both ends, which round outward.

    `float` gives the middle, which proves nothing. Functions such as `math.log` call it.

    Attributes
    ----------
    lower : Fraction
        The least that the true value can be.
    upper : Fraction
        The most that it can be.

    Examples
    --------
    >>> import exactepi
    >>> p = exactepi.Enclosure("1/3", "2/5")
    >>> f"{1 - p:.3f}", p < 0.5, 0.4 in p
    ('[0.600, 0.667]', True, True)
    >>> p < 0.35
    Traceback (most recent call last):
    exactepi.values.errors.UndecidedError: cannot tell whether [0.3333, 0.4] < 0.35: the bounds allow either answer
    """

    lower: Fraction
    upper: Fraction

    # Above that of NumPy's scalars, which then reach us with their own precision, and below that of its arrays.
    __array_priority__ = -1

    def __init__(self, lower: Numeric, upper: Numeric) -> None:
        least, most = (_ends(end) or (exact(end, "an enclosure's end"),) for end in (lower, upper))
        if least[0] > most[-1]:
            raise InputError("an enclosure's lower end is above its upper end")
        vars(self).update(lower=least[0], upper=most[-1])

    @property
    def width(self) -> Fraction:
        """The upper end minus the lower."""
        return self.upper - self.lower

    def ends(self, digits: int | None = None) -> tuple[str, str]:
        """Return the ends as decimals, rounded outward, with just enough digits to show the width.

        Parameters
        ----------
        digits : int, optional
            The most significant digits to give. By default 15.

        Returns
        -------
        tuple of str

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Enclosure("1/3", "2/3").ends(50)
        ('0.3333', '0.6667')
        """
        figures = min(digits or MOST_FIGURES, max(FEWEST_FIGURES, _known_figures(self.lower, self.upper) + 2))
        return decimal_text(self.lower, figures, ROUND_FLOOR), decimal_text(self.upper, figures, ROUND_CEILING)

    def to_mpmath(self, digits: int | None = None) -> "mpmath.iv.mpf":
        """Return an mpmath interval that holds this one. mpmath's own precision is left as it is.

        Parameters
        ----------
        digits : int, optional
            The precision of its ends. By default 20 digits more than the two have in common.

        Returns
        -------
        mpmath.iv.mpf

        Examples
        --------
        >>> import exactepi
        >>> print(exactepi.Enclosure(0.25, 0.5).to_mpmath())
        [0.25, 0.5]
        """
        from exactepi.values import multiprecision  # It loads mpmath.

        figures = read_digits(digits) or _SPARE_FIGURES + max(0, _known_figures(self.lower, self.upper))
        return multiprecision.interval(self.lower, self.upper, figures)

    def _range(self) -> Ends:
        return self.lower, self.upper

    def __contains__(self, value: "Operand | Numeric") -> bool:
        lower, upper = _comparable(value) or (exact(value, _OPERAND),) * 2
        return bool(self.lower <= lower and upper <= self.upper)

    def _sympy_(self) -> NoReturn:
        """SymPy answers this error by leaving the operator to us."""
        from sympy import SympifyError

        raise SympifyError(f"{self}, which is not one number: use its lower or upper end")

    def __floor__(self) -> int:
        return self._whole(math.floor, "floor")

    def __ceil__(self) -> int:
        return self._whole(math.ceil, "ceiling")

    def __trunc__(self) -> int:
        return self._whole(math.trunc, "whole part")

    __int__ = __trunc__

    def _whole(self, rounding: Callable[[Fraction], int], what: str) -> int:
        lower, upper = map(rounding, self._range())
        if lower != upper:
            raise UndecidedError(f"cannot tell the {what} of {self}: it may be from {lower} to {upper}")
        return lower

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> Proved: ...
    def __round__(self, places: int | None = None) -> "int | Proved":
        if places is None:
            return self._whole(round, "nearest whole number")
        return between(round(self.lower, places), round(self.upper, places))

    def __str__(self) -> str:
        return self._text(None)

    def _text(self, digits: int | None) -> str:
        return "[{}, {}] (proved)".format(*self.ends(digits or FIGURES))

    def __format__(self, spec: str) -> str:
        return formatted(spec, str(self), lambda f: f"[{f(self.lower, ROUND_FLOOR)}, {f(self.upper, ROUND_CEILING)}]")

    def __add__(self, other: Operand) -> Proved:
        return _apply(intervals.add, self, other)

    def __sub__(self, other: Operand) -> Proved:
        return _apply(intervals.subtract, self, other)

    def __rsub__(self, other: Operand) -> Proved:
        return _apply(intervals.subtract, other, self)

    def __mul__(self, other: Operand) -> Proved:
        return _apply(intervals.multiply, self, other)

    def __truediv__(self, other: Operand) -> Proved:
        return _divide(self, other)

    def __rtruediv__(self, other: Operand) -> Proved:
        return _divide(other, self)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Enclosure":
        return Enclosure(*intervals.negative(self._range()))

    def __pos__(self) -> "Enclosure":
        return self

    def __abs__(self) -> "Enclosure":
        return Enclosure(*intervals.absolute(self._range()))

    def __pow__(self, exponent: Fraction | float) -> Proved:
        ends = _ends(exponent)
        if not ends or ends[0] != ends[1]:
            return NotImplemented
        power, degree = ends[0].as_integer_ratio()
        if max(abs(power), degree) > MAX_EXPONENT:
            raise InputError(f"an exponent's terms must be at most {MAX_EXPONENT:,}, unlike those of {quote(exponent)}")
        if power < 0:
            return 1 / self ** -ends[0]
        if degree > 1 and self.lower < 0:
            raise InputError(f"{_brief(self)} may be negative, so it has no power {ends[0]}")
        raised = intervals.power(self._range(), power)
        return between(*raised) if degree == 1 else between(*intervals.root(raised, degree, _ROOT_BITS))

    def __lt__(self, other: Operand) -> bool:
        return self._compare("<", other)

    def __le__(self, other: Operand) -> bool:
        return self._compare("<=", other)

    def __gt__(self, other: Operand) -> bool:
        return self._compare(">", other)

    def __ge__(self, other: Operand) -> bool:
        return self._compare(">=", other)

    def _compare(self, relation: str, other: Operand) -> bool:
        ends = _comparable(other)
        if ends is None:
            return NotImplemented
        if isinstance(ends[0], float) and math.isnan(ends[0]):
            return False  # As for a float.
        answer = intervals.decide(self._range(), relation, ends)
        if answer is None:
            question = f"{_brief(self)} {relation} {_brief(other)}"
            raise UndecidedError(f"cannot tell whether {question}: the bounds allow either answer")
        return answer


def between(lower: Fraction, upper: Fraction) -> Fraction | Enclosure:
    """Return the number with these bounds: a fraction if they meet, and otherwise an enclosure.

    Long ends are rounded outward, to 30 figures or what the width needs.
    """
    if lower == upper:
        return printable(lower)
    if max(lower.denominator, upper.denominator) < 10**_KEPT_FIGURES:
        return Enclosure(printable(lower), printable(upper))
    figures = max(_KEPT_FIGURES, _known_figures(lower, upper) + _WIDTH_FIGURES)
    return Enclosure(_short(lower, figures, ROUND_FLOOR), _short(upper, figures, ROUND_CEILING))


def _known_figures(lower: Fraction, upper: Fraction) -> int:
    """About how many leading figures the numbers between these have in common."""
    return rounded(max(abs(lower), abs(upper))).adjusted() - rounded(upper - lower).adjusted()


def _short(end: Fraction, figures: int, rounding: str) -> Fraction:
    return printable(end if end.denominator < 10**figures else Fraction(rounded(end, figures, rounding)))


def _ends(operand: object) -> Ends | None:
    """Bounds on a number of any library, or None for what is not a proved number, such as an estimate."""
    if isinstance(operand, Enclosure):
        return operand._range()
    if isinstance(operand, Fraction):
        return operand, operand
    if isinstance(operand, numbers.Rational):  # Unlike a parameter, it may have any length.
        number = Fraction(int(operand.numerator), int(operand.denominator))
        return number, number
    if hasattr(operand, "_mpf_") or hasattr(operand, "_mpi_"):
        from exactepi.values import multiprecision  # It loads mpmath.

        if bounds := multiprecision.bounds(operand, _OPERAND, MAX_DIGITS):
            return bounds
    if is_float(operand) or isinstance(operand, Decimal):
        number = exact(operand, _OPERAND)
        return number, number
    return None


def _comparable(operand: object) -> tuple[Any, Any] | None:
    """As `_ends`, but also for what only compares exactly with fractions: ∞, and irrationals such as SymPy's √2."""
    if not isinstance(operand, Enclosure) and (special := non_finite(operand)) is not None:
        return special, special
    if ends := _ends(operand):
        return ends
    return (operand, operand) if getattr(operand, "is_comparable", False) else None


def _apply(operation: Callable[[Ends, Ends], Ends], left: Operand, right: Operand) -> Proved:
    first, second = _ends(left), _ends(right)
    if first is None or second is None:
        return NotImplemented
    return between(*operation(first, second))


def _divide(dividend: Operand, divisor: Operand) -> Proved:
    try:
        return _apply(intervals.divide, dividend, divisor)
    except ZeroDivisionError:
        raise ZeroDivisionError(f"division by {_brief(divisor)}, which may be zero") from None


def _brief(operand: Operand) -> str:
    return "[{}, {}]".format(*operand.ends()) if isinstance(operand, Enclosure) else quote(operand)[1:-1]
