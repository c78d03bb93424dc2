"""The sums over a degree distribution in Theorems 1 and 2, and the critical empathies that follow from them."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, TypeAlias

from exactepi.theory.exactness import from_ball, precision
from exactepi.values.quantities import Enclosure, between, span

if TYPE_CHECKING:
    from flint import arb

EXACT_TERMS = 1_000
Weight: TypeAlias = "int | Fraction | arb"


@dataclass(frozen=True)
class DegreeSums:
    """`moments[j][K]` is Σ_{k≤K} k^j times an unnormalised P(k), as fractions or as balls."""

    n: int
    moments: tuple[list[Weight], ...]

    def first(self, cutoff: int) -> Fraction | Enclosure:
        """Σ_{k≤K} k P(k)."""
        return self._ratio(1, cutoff)

    def second(self, cutoff: int) -> Fraction | Enclosure:
        """Σ_{k≤K} k² P(k) / Σ_k k P(k), or 0 if there are no edges."""
        return self._ratio(2, cutoff)

    def _ratio(self, j: int, cutoff: int) -> Fraction | Enclosure:
        top, bottom = self.moments[j][min(cutoff, len(self.moments[j]) - 1)], self.moments[j - 1][-1]
        if isinstance(bottom, int | Fraction):
            return Fraction(top, bottom or 1)
        with precision():
            return from_ball(top / bottom)


def _sums(n: int, weights: Sequence[Weight]) -> DegreeSums:
    return DegreeSums(n, tuple(list(accumulate(w * k**j for k, w in enumerate(weights))) for j in range(3)))


def from_degrees(degrees: Sequence[int]) -> DegreeSums:
    counts = Counter(degrees)
    return _sums(len(degrees), [counts[k] for k in range(max(counts) + 1)])


def power_law(exponent: Fraction, n: int) -> DegreeSums:
    """P(k) ∝ k^−γ for k = 1, …, n, as the paper's corollaries take it."""
    if exponent.denominator == 1 and n * exponent <= 2 * EXACT_TERMS:
        return _sums(n, [0, *(Fraction(1, k**exponent.numerator) for k in range(1, n + 1))])
    from flint import arb

    with precision():
        power = -arb(exponent.numerator) / exponent.denominator
        return _sums(n, [arb(0), *(arb(k) ** power for k in range(1, n + 1))])


def cutoff(c0: Fraction, c2: Fraction, n: int) -> int:
    """K."""
    return min(math.floor(c0 / c2), n) if c2 else n


def critical_empathy(sums: DegreeSums, second: bool, ratio: Fraction, c0: Fraction) -> Fraction | Enclosure:
    """The least c2 above which β/δ = `ratio` times the sum is below 1. The sum first reaches 1 at some K, or never."""
    total = sums.second if second else sums.first
    firsts = (bisect_left(range(sums.n + 1), Fraction(1), key=lambda k: ratio * span(total(k))[end]) for end in (0, 1))
    return between(*(c0 / k if k <= sums.n else Fraction(0) for k in firsts))
