"""Every number says what it is: a `Fraction` is exact, an `Enclosure` is proved, an `Estimate` is sampled."""

import numbers
import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from exactepi.values.errors import InputError, UndecidedError, quote
from exactepi.values.format_specs import formatted
from exactepi.values.numbers import decimal_text, exact, fraction_text, printable, read_digits, rounded

if TYPE_CHECKING:
    import mpmath

SHORT_FRACTION = 24  # characters
FIGURES, LONG_FIGURES = 6, 10  # Of a decimal beside its fraction, and of one that stands alone.
MAX_EXPONENT = 10_000

Operand: TypeAlias = "Enclosure | Fraction | float | Decimal"
Proved: TypeAlias = "Fraction | Enclosure"


@dataclass(frozen=True)
class Enclosure:
    """A number whose true value is proved to lie in [lower, upper].

    The operators ``+ - * / **`` and `abs` give an enclosure of the true result, or a fraction if that is known
    exactly. A float is read by its shortest decimal. ``<``, ``<=``, ``>`` and ``>=`` compare the true values, and
    raise `UndecidedError` if the bounds allow either answer. ``==`` only asks whether two enclosures have the same
    ends; use ``in`` to ask whether a value is possible. `float` gives the middle. A format spec applies to both ends,
    which round outward.

    Attributes
    ----------
    lower, upper : Fraction

    Examples
    --------
    >>> import exactepi
    >>> from fractions import Fraction
    >>> p = exactepi.Enclosure(Fraction(1, 3), Fraction(2, 5))
    >>> f"{1 - p:.3f}", p < 0.5, Fraction(3, 8) in p
    ('[0.600, 0.667]', True, True)
    >>> p < 0.35
    Traceback (most recent call last):
    exactepi.values.errors.UndecidedError: cannot tell whether [0.3333, 0.4] < 0.35: the bounds allow either answer
    """

    lower: Fraction
    upper: Fraction

    @property
    def width(self) -> Fraction:
        """The upper end minus the lower.

        Examples
        --------
        >>> import exactepi
        >>> from fractions import Fraction
        >>> exactepi.Enclosure(Fraction(1, 3), Fraction(2, 5)).width
        Fraction(1, 15)
        """
        return self.upper - self.lower

    def ends(self, digits: int | None = None) -> tuple[str, str]:
        """The ends as decimals, rounded outward, with just enough digits to show the width.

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
        >>> from fractions import Fraction
        >>> exactepi.Enclosure(Fraction(1, 3), Fraction(2, 3)).ends(50)
        ('0.3333', '0.6667')
        """
        figures = min(digits or 15, max(4, _known_figures(self.lower, self.upper) + 2))
        return decimal_text(self.lower, figures, ROUND_FLOOR), decimal_text(self.upper, figures, ROUND_CEILING)

    def to_mpmath(self, digits: int | None = None) -> "mpmath.iv.mpf":
        """An mpmath interval that holds this one. mpmath's own precision is left as it is.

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
        >>> from fractions import Fraction
        >>> print(exactepi.Enclosure(Fraction(1, 4), Fraction(1, 2)).to_mpmath())
        [0.25, 0.5]
        """
        from exactepi.values import multiprecision  # It loads mpmath.

        figures = read_digits(digits) or 20 + max(0, _known_figures(self.lower, self.upper))
        return multiprecision.interval(self.lower, self.upper, figures)

    def __contains__(self, value: Operand) -> bool:
        lower, upper = (value.lower, value.upper) if isinstance(value, Enclosure) else (value, value)
        return self.lower <= lower and upper <= self.upper

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __str__(self) -> str:
        return show(self)

    def __format__(self, spec: str) -> str:
        return formatted(spec, str(self), lambda f: f"[{f(self.lower, ROUND_FLOOR)}, {f(self.upper, ROUND_CEILING)}]")

    def __add__(self, other: Operand) -> Proved:
        return _apply(operator.add, self, other)

    def __sub__(self, other: Operand) -> Proved:
        return _apply(operator.sub, self, other)

    def __rsub__(self, other: Operand) -> Proved:
        return _apply(operator.sub, other, self)

    def __mul__(self, other: Operand) -> Proved:
        return _apply(operator.mul, self, other)

    def __truediv__(self, other: Operand) -> Proved:
        return _apply(operator.truediv, self, other)

    def __rtruediv__(self, other: Operand) -> Proved:
        return _apply(operator.truediv, other, self)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Enclosure":
        return Enclosure(-self.upper, -self.lower)

    def __pos__(self) -> "Enclosure":
        return self

    def __abs__(self) -> "Enclosure":
        return Enclosure(max(self.lower, -self.upper, Fraction(0)), max(-self.lower, self.upper))

    def __pow__(self, exponent: Fraction | float) -> Proved:
        ends = _ends(exponent)
        if not ends or isinstance(exponent, Enclosure):
            return NotImplemented
        power, root = ends[0].as_integer_ratio()
        if max(abs(power), root) > MAX_EXPONENT:
            raise InputError(f"an exponent's terms must be at most {MAX_EXPONENT:,}, unlike those of {quote(exponent)}")
        if power < 0:
            return 1 / self ** -ends[0]
        if root > 1 and self.lower < 0:
            raise InputError(f"{_brief(self)} may be negative, so it has no power {ends[0]}")
        base = self if power % 2 else abs(self)
        lower, upper = Fraction(base.lower) ** power, Fraction(base.upper) ** power
        return between(lower, upper) if root == 1 else between(_roots(lower, root)[0], _roots(upper, root)[1])

    def __lt__(self, other: Operand) -> bool:
        return self._compare(operator.lt, "<", other)

    def __le__(self, other: Operand) -> bool:
        return self._compare(operator.le, "<=", other)

    def __gt__(self, other: Operand) -> bool:
        return self._compare(operator.gt, ">", other)

    def __ge__(self, other: Operand) -> bool:
        return self._compare(operator.ge, ">=", other)

    def _compare(self, relation: Callable[[Fraction, Fraction], bool], sign: str, other: Operand) -> bool:
        answers = {relation(x, y) for x in (self.lower, self.upper) for y in _ends(other)}
        if len(answers) > 1:
            raise UndecidedError(
                f"cannot tell whether {_brief(self)} {sign} {_brief(other)}: the bounds allow either answer"
            )
        return answers.pop() if answers else NotImplemented


def _ends(operand: object) -> tuple[Fraction, ...]:
    """None for what is not a proved number, such as an estimate."""
    if isinstance(operand, Enclosure):
        return Fraction(operand.lower), Fraction(operand.upper)
    if isinstance(operand, numbers.Rational):
        return (Fraction(int(operand.numerator), int(operand.denominator)),)
    return (exact(operand, "a number beside an enclosure"),) if isinstance(operand, numbers.Real | Decimal) else ()


def _apply(operation: Callable[[Fraction, Fraction], Fraction], left: Operand, right: Operand) -> Proved:
    """Each of + − × ÷ is monotonic in each argument, so its extremes are at the corners."""
    first, second = _ends(left), _ends(right)
    if not first or not second:
        return NotImplemented
    if operation is operator.truediv and second[0] <= 0 <= second[-1]:
        raise ZeroDivisionError(f"division by {_brief(right)}, which may be zero")
    corners = [operation(x, y) for x in first for y in second]
    return between(min(corners), max(corners))


def _roots(number: Fraction, degree: int) -> tuple[Fraction, Fraction]:
    """Bounds on a root, to about 40 figures."""
    from gmpy2 import iroot

    scale = 2 ** (128 + number.denominator.bit_length() // degree)
    whole, rest = divmod(number.numerator * scale**degree, number.denominator)
    root, is_exact = iroot(whole, degree)
    return Fraction(int(root), scale), Fraction(int(root) if is_exact and not rest else int(root) + 1, scale)


def _brief(operand: Operand) -> str:
    return "[{}, {}]".format(*operand.ends()) if isinstance(operand, Enclosure) else quote(operand)[1:-1]


@dataclass(frozen=True)
class Estimate:
    """A mean or a frequency over random runs, with its confidence interval. Nothing about it is proved.

    `float` gives the value, and ``in`` asks whether a number lies in the interval. A format spec applies to the value
    and to both ends, which round outward.

    Attributes
    ----------
    value, lower, upper : float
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

    def __contains__(self, value: Fraction | float) -> bool:
        return self.lower <= value <= self.upper

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return show(self)

    def __format__(self, spec: str) -> str:
        return formatted(spec, str(self), lambda f: self._written(lambda x, rounding: f(Fraction(str(x)), rounding)))

    def _written(self, write: Callable[[float, str], str], form: str = "{} ({}% CI {} to {})") -> str:
        lower, upper = write(self.lower, ROUND_FLOOR), write(self.upper, ROUND_CEILING)
        return form.format(write(self.value, ROUND_HALF_EVEN), f"{100 * self.confidence:g}", lower, upper)


def sampled_text(number: float, rounding: str, digits: int | None) -> str:
    """One of an estimate's numbers. They are kept to ten figures, and an end is shown to one fewer than the value."""
    figures = min(digits or (5 if rounding == ROUND_HALF_EVEN else 4), 10)
    return f"{float(Context(figures, rounding).create_decimal(str(number))):.{figures}g}"


Quantity: TypeAlias = Fraction | Enclosure | Estimate


def between(lower: Fraction, upper: Fraction) -> Fraction | Enclosure:
    """Exact if the ends meet. Otherwise long ends are rounded outward, to 30 figures or what the width needs."""
    if lower == upper:
        return printable(lower)
    if max(lower.denominator, upper.denominator) < 10**30:
        return Enclosure(printable(lower), printable(upper))
    figures = max(30, _known_figures(lower, upper) + 6)
    return Enclosure(_short(lower, figures, ROUND_FLOOR), _short(upper, figures, ROUND_CEILING))


def _known_figures(lower: Fraction, upper: Fraction) -> int:
    """About how many leading figures the numbers between these have in common."""
    return rounded(max(abs(lower), abs(upper))).adjusted() - rounded(upper - lower).adjusted()


def _short(end: Fraction, figures: int, rounding: str) -> Fraction:
    return printable(end if end.denominator < 10**figures else Fraction(rounded(end, figures, rounding)))


def span(value: Quantity) -> tuple[Fraction, Fraction]:
    """The least and greatest value that a quantity allows."""
    return (value, value) if isinstance(value, Fraction) else (Fraction(value.lower), Fraction(value.upper))


def apart(first: Quantity, second: Quantity) -> bool:
    """Whether no value is allowed by both."""
    return span(first)[0] > span(second)[1] or span(second)[0] > span(first)[1]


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
        return value._written(lambda number, rounding: sampled_text(number, rounding, digits))
    if not is_short(value):
        return f"≈ {decimal_text(value, digits or LONG_FIGURES)} (exact)"
    if value.denominator == 1:
        return fraction_text(value)
    figures = digits or FIGURES
    return f"{value} {'=' if Fraction(rounded(value, figures)) == value else '≈'} {decimal_text(value, figures)}"
