"""The engines compute with GMP's rationals (`mpq`), and hand back Python's."""

import numbers
from fractions import Fraction
from typing import NamedTuple, Protocol, cast

from gmpy2 import mpq


class Number(Protocol):
    """An element of an ordered field: an `mpq`, or a function of the parameters when a whole range is being proved.

    The rules may ask no more of an action or an immunity than this. In particular every comparison is strict, so that
    a proof for a range can tell whether it holds at the range's ends. Probabilities are always plain `mpq`.
    """

    def __add__(self, other: "Number | int", /) -> "Number": ...
    def __radd__(self, other: "Number | int", /) -> "Number": ...
    def __sub__(self, other: "Number | int", /) -> "Number": ...
    def __rsub__(self, other: "Number | int", /) -> "Number": ...
    def __mul__(self, other: "Number | int", /) -> "Number": ...
    def __rmul__(self, other: "Number | int", /) -> "Number": ...
    def __truediv__(self, other: "Number | int", /) -> "Number": ...
    def __rtruediv__(self, other: "Number | int", /) -> "Number": ...
    def __lt__(self, other: "Number | int", /) -> bool: ...
    def __gt__(self, other: "Number | int", /) -> bool: ...
    def __bool__(self) -> bool: ...
    def __float__(self) -> float: ...


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` takes a rational's terms as they are. Its own gcd would take seconds for a million digits."""

    numerator: int
    denominator: int


def fraction(value: mpq) -> Fraction:
    """A GMP or FLINT rational as a `Fraction` of plain integers."""
    return Fraction(cast(numbers.Rational, _LowestTerms(int(value.numerator), int(value.denominator))))
