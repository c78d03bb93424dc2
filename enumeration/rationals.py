"""The engines compute with GMP's rationals, and hand back Python's."""

from fractions import Fraction
from typing import Any, TypeAlias

# An element of an ordered field: an mpq, or a function of τ when a whole range is being proved.
Number: TypeAlias = Any


def fraction(value: Any) -> Fraction:
    """A GMP or FLINT rational as a `Fraction` of plain integers."""
    return Fraction(int(value.numerator), int(value.denominator))
