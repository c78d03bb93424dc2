"""The sums over a degree distribution in Theorems 1 and 2, and the critical empathies that follow from them."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from exactepi.theory.exactness import from_ball, precision
from exactepi.values.quantities import Enclosure, between, span

if TYPE_CHECKING:
    from flint import arb

EXACT_TERMS = 1_000  # Of a power law with exponent 2. The fractions grow with n times the exponent.
Weight: TypeAlias = "int | Fraction | arb"


@dataclass(frozen=True)
class DegreeSums:
    """`moments[j][K]` is Σ_{k≤K} k^j times an unnormalised P(k), as fractions or as balls."""

    n: int
    moments: tuple[list[Weight], ...]

    def first(self, cutoff: int) -> Fraction | Enclosure:
        """The sum in Theorem 1: Σ_{k≤K} k P(k)."""
        return self._ratio(1, cutoff)

    def second(self, cutoff: int) -> Fraction | Enclosure:
        """The sum in Theorem 2: Σ_{k≤K} k² P(k) / Σ_k k P(k), or 0 if there are no edges."""
        return self._ratio(2, cutoff)

    def _ratio(self, j: int, cutoff: int) -> Fraction | Enclosure:
        top, bottom = self.moments[j][min(cutoff, len(self.moments[j]) - 1)], self.moments[j - 1][-1]
        if isinstance(bottom, int | Fraction):
            return Fraction(top, bottom or 1)
        with precision():
            return from_ball(top / bottom)


def _sums(n: int, weights: Iterable[Weight], poll: Callable[[], None] = lambda: None) -> DegreeSums:
    """The sums for these weights of the degrees 0, 1, …."""
    moments: tuple[list[Weight], ...] = ([], [], [])
    for k, weight in enumerate(weights):
        poll()
        for j, sums in enumerate(moments):
            sums.append(weight * k**j + (sums[-1] if sums else 0))
    return DegreeSums(n, moments)


def from_degrees(degrees: list[int]) -> DegreeSums:
    """The sums for a network with these degrees."""
    counts = Counter(degrees)
    return _sums(len(degrees), (counts[k] for k in range(max(counts) + 1)))


def power_law(exponent: Fraction, n: int, poll: Callable[[], None]) -> DegreeSums:
    """The sums for P(k) ∝ k^−γ with k = 1, …, n, as the paper's corollaries take it."""
    if exponent.denominator == 1 and n * exponent <= 2 * EXACT_TERMS:
        return _sums(n, [0, *(Fraction(1, k**exponent.numerator) for k in range(1, n + 1))], poll)
    from flint import arb

    with precision():
        power = -arb(exponent.numerator) / exponent.denominator
        return _sums(n, (arb(k) ** power if k else arb(0) for k in range(n + 1)), poll)


def cutoff(c0: Fraction, c2: Fraction, n: int) -> int:
    """The paper's K: the most contacts that someone sick accepts."""
    return min(math.floor(c0 / c2), n) if c2 else n


def critical_empathy(
    total: Callable[[int], Fraction | Enclosure], n: int, ratio: Fraction, c0: Fraction
) -> Fraction | Enclosure:
    """The least c2 above which β/δ = `ratio` times a theorem's sum is below 1. `total` is that sum, by its K."""

    def critical(end: int) -> Fraction:
        """By the lower (0) or the upper (1) end of the sum, which first reaches 1 at some K, or never."""
        first = bisect_left(range(n + 1), Fraction(1), key=lambda k: ratio * span(total(k))[end])
        return c0 / first if first <= n else Fraction(0)

    return between(critical(0), critical(1))
