"""Fixed points, spread evenly, at which conditions are tested in floats.

They choose where to look for a proof, and which questions are worth deciding exactly. They decide nothing.
"""

import functools
import operator
from collections.abc import Iterable

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from enumeration.plane.conditions import Condition, Terms
from enumeration.plane.points import Point

IN_GAP, ELSEWHERE = 2**14, 2**11
# The probes are the first multiples of one vector modulo two primes, so that no tie is likely at one. The vector is
# near (1/ρ, 1/ρ²), where ρ³ = ρ + 1, whose multiples fill a square evenly at every stage.
_MODULI, _VECTOR = (1_000_003, 1_000_033), (754_880, 569_859)


class Probes:
    """The probes of the square for n agents. A set of probes is an integer, with a bit for each."""

    def __init__(self, n: int) -> None:
        k = np.arange(1, ELSEWHERE + IN_GAP + 1, dtype=np.int64)
        x, y = (
            k * step % modulus * other for step, modulus, other in zip(_VECTOR, _MODULI, _MODULI[::-1], strict=True)
        )
        # Folding the square along its diagonal, and squeezing it by n − 1, gives the gap.
        self._unit = _MODULI[0] * _MODULI[1] * (n - 1)
        self._a = np.where(k > ELSEWHERE, np.minimum(x, y), x) * (n - 1)
        self._tau = np.where(k > ELSEWHERE, np.maximum(x, y), y * (n - 1))
        self.all = (1 << len(k)) - 1
        self.in_gap = self.all >> ELSEWHERE << ELSEWHERE
        self._floats = self._a / self._unit, self._tau / self._unit
        self._positive = functools.cache(self._where_positive)

    def inside(self, part: Iterable[Condition]) -> int:
        """The set of probes that seem to meet all these conditions."""
        return functools.reduce(operator.and_, map(self.meeting, part), self.all)

    def meeting(self, condition: Condition) -> int:
        """The set of probes that seem to meet a condition. None is taken to lie on its curve."""
        if condition.relation == "=":
            return 0
        positive = self._positive(condition.terms)
        return positive if condition.allows(1) else self.all ^ positive

    def first(self, probes: int) -> tuple[int, Point]:
        """The first probe of a set: as a set of its own, and as an exact point."""
        bit = probes & -probes  # The lowest bit that is set.
        k = bit.bit_length() - 1
        return bit, Point.rational(mpq(int(self._a[k]), self._unit), mpq(int(self._tau[k]), self._unit))

    def _where_positive(self, terms: Terms) -> int:
        positive = _values(terms, *self._floats) > 0
        return int.from_bytes(np.packbits(positive, bitorder="little").tobytes(), "little")


def _values(terms: Terms, a: NDArray[np.float64], tau: NDArray[np.float64]) -> NDArray[np.float64]:
    """A polynomial's values in floats, by Horner's rule, which rounds alike on every machine."""
    coefficients = {(i, j): float(coefficient) for i, j, coefficient in terms}
    total, row = np.zeros_like(a), np.empty_like(a)
    for i in range(terms[0][0], -1, -1):
        row.fill(0)
        for j in range(max((j for power, j in coefficients if power == i), default=-1), -1, -1):
            row *= a
            row += coefficients.get((i, j), 0.0)
        total *= tau
        total += row
    return total
