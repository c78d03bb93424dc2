"""Ranges of a parameter, with exact ends."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactepi.values.enclosures import Enclosure
from exactepi.values.errors import UndecidedError
from exactepi.values.formulas import Algebraic
from exactepi.values.numbers import Numeric, exact, is_float, non_finite


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A range of a parameter, with exact ends. ``in`` decides exactly whether it holds a number.

    Attributes
    ----------
    lower : Fraction or Algebraic
        The lower end.
    upper : Fraction or Algebraic or None
        The upper end, or None for infinity.
    lower_closed : bool
        Whether the lower end belongs to the range.
    upper_closed : bool
        Whether the upper end does.

    Examples
    --------
    >>> import exactepi
    >>> row = exactepi.table(n=3, a=0).at("0.1")
    >>> row.upper, row.upper_closed, row.upper in row
    (Fraction(1, 2), False, False)
    """

    lower: Fraction | Algebraic
    upper: Fraction | Algebraic | None
    lower_closed: bool
    upper_closed: bool

    def __contains__(self, value: Numeric) -> bool:
        if isinstance(value, Enclosure):
            return self._holds_all_or_none(value)
        if non_finite(value) is not None:
            return False
        is_exact = isinstance(value, Fraction) or (getattr(value, "is_comparable", False) and not is_float(value))
        number: Any = value if is_exact else exact(value, "a value of the parameter")
        above = self.lower <= number if self.lower_closed else self.lower < number
        below = self.upper is None or (number <= self.upper if self.upper_closed else number < self.upper)
        return bool(above and below)

    def _holds_all_or_none(self, value: Enclosure) -> bool:
        if value.lower in self and value.upper in self:
            return True
        if self.overlaps(Interval(lower=value.lower, upper=value.upper, lower_closed=True, upper_closed=True)):
            raise UndecidedError(f"cannot tell whether {value} is in the range: the bounds allow either answer")
        return False

    def overlaps(self, other: "Interval") -> bool:
        """Return whether the two ranges share a point.

        Parameters
        ----------
        other : Interval

        Returns
        -------
        bool

        Examples
        --------
        >>> import exactepi
        >>> first, second, *_ = exactepi.table(n=3, a=0).rows
        >>> first.overlaps(second)
        False
        """
        return not self._precedes(other) and not other._precedes(self)

    def _precedes(self, other: "Interval") -> bool:
        if self.upper is None:
            return False
        if self.upper_closed and other.lower_closed:
            return self.upper < other.lower
        return self.upper <= other.lower
