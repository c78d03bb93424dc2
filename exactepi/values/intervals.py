"""Ranges of a parameter, with exact ends."""

from dataclasses import dataclass
from fractions import Fraction

from exactepi.values.formulas import Algebraic


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A range of a parameter, with exact ends. ``in`` decides exactly whether it holds a fraction.

    Attributes
    ----------
    lower, upper : Fraction or Algebraic
        An `upper` of None is infinity.
    lower_closed, upper_closed : bool
        Whether each end belongs to the range.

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

    def __contains__(self, value: Fraction) -> bool:
        above = _sign(value, self.lower)
        below = 1 if self.upper is None else -_sign(value, self.upper)
        return (above > 0 or (above == 0 and self.lower_closed)) and (below > 0 or (below == 0 and self.upper_closed))

    def overlaps(self, other: "Interval") -> bool:
        """Whether the two ranges share a point.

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
        order = 1 if self.upper is None else _sign(self.upper, other.lower)
        return order < 0 or (order == 0 and not (self.upper_closed and other.lower_closed))


def _sign(value: Fraction | Algebraic, end: Fraction | Algebraic) -> int:
    """The sign of value − end."""
    if isinstance(value, Algebraic):
        if isinstance(end, Fraction):
            return -_sign(end, value)
        if value.polynomial == end.polynomial and value.lower < end.upper and end.lower < value.upper:
            return 0
        lower, upper = value.lower, value.upper
        while _sign(lower, end) != _sign(upper, end):  # Two distinct numbers part in the end.
            middle = (lower + upper) / 2
            lower, upper = (middle, upper) if _sign(middle, value) < 0 else (lower, middle)
        return _sign(lower, end)
    if isinstance(end, Fraction):
        return 0 if value == end else 1 if value > end else -1
    if not end.lower < value < end.upper:
        return 1 if value >= end.upper else -1
    here, below = (sum(c * x**k for k, c in enumerate(reversed(end.polynomial))) for x in (value, end.lower))
    return -1 if (here > 0) == (below > 0) else 1
