"""Real algebraic numbers: an irreducible integer polynomial, and an interval that holds one of its roots."""

import functools
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz_poly
from gmpy2 import mpq

from enumeration.balls import ball_ends, precision

Coefficients = tuple[int, ...]  # Lowest first, coprime, and with the last positive.
ISOLATING_BITS = 96  # Arb takes more by itself where roots lie close together.


def to_flint(number: mpq) -> fmpq:
    """A GMP rational as FLINT's."""
    return fmpq(int(number.numerator), int(number.denominator))


def from_flint(number: fmpq) -> mpq:
    """A FLINT rational as GMP's."""
    return mpq(int(number.p), int(number.q))


def sign_of(number: mpq | fmpq) -> int:
    """1, 0 or −1, as a rational number is positive, zero or negative."""
    if not number:
        return 0
    return 1 if number > 0 else -1


@functools.total_ordering
@dataclass(eq=False)
class Root:
    """The one root of `polynomial` from `lower` to `upper`. That interval narrows as comparisons need it to."""

    polynomial: Coefficients
    lower: mpq
    upper: mpq

    @classmethod
    def rational(cls, number: mpq) -> "Root":
        """A rational number as a root, whose interval has no width."""
        return cls((-int(number.numerator), int(number.denominator)), mpq(number), mpq(number))

    @property
    def is_rational(self) -> bool:
        """Whether the polynomial is linear."""
        return len(self.polynomial) == 2

    def bisect(self) -> None:
        """Halve the interval."""
        if not self.is_rational:
            middle, polynomial = (self.lower + self.upper) / 2, fmpz_poly(list(self.polynomial))
            if (polynomial(to_flint(middle)) > 0) == (polynomial(to_flint(self.lower)) > 0):
                self.lower = middle
            else:
                self.upper = middle

    def sign(self, polynomial: fmpq_poly) -> int:
        """The polynomial's sign at this number."""
        if self.is_rational:
            return sign_of(polynomial(fmpq(-self.polynomial[0], self.polynomial[1])))
        remainder = (polynomial % fmpq_poly(list(self.polynomial))).numer()
        if remainder.is_zero():
            return 0
        while not has_no_root(remainder, self.lower, self.upper):
            self.bisect()
        return sign_of(remainder(to_flint(self.lower)))

    def __eq__(self, other: object) -> bool:
        # The intervals of one polynomial's roots are disjoint, so two that overlap hold the same root.
        return isinstance(other, Root) and self.polynomial == other.polynomial and self._overlaps(other)

    def __lt__(self, other: "Root") -> bool:
        if self.upper < other.lower:
            return True
        if self.lower > other.upper or self == other:
            return False
        while self._overlaps(other):
            self.bisect()
            other.bisect()
        return self.upper < other.lower

    def _overlaps(self, other: "Root") -> bool:
        return self.lower <= other.upper and other.lower <= self.upper


def real_roots(polynomial: fmpz_poly) -> list[Root]:
    """The real roots of an integer polynomial, each once."""
    return [root for factor, _ in polynomial.factor()[1] for root in _isolate(tuple(map(int, factor.coeffs())))]


def roots_within(polynomial: fmpz_poly, lower: mpq, upper: mpq) -> list[Root]:
    """All of a polynomial's roots in [lower, upper], and perhaps others. Factors with none there cost little."""
    factors = (factor for factor, _ in polynomial.factor()[1] if not has_no_root(factor, lower, upper))
    return [root for factor in factors for root in _isolate(tuple(map(int, factor.coeffs())))]


@functools.lru_cache(maxsize=20_000)
def _isolate(irreducible: Coefficients) -> list[Root]:
    if len(irreducible) == 2:
        return [Root.rational(mpq(-irreducible[0], irreducible[1]))]
    with precision(ISOLATING_BITS):
        # Arb isolates every root, and gives the real ones an imaginary part of exactly 0.
        balls = [root.real for root, _ in fmpz_poly(list(irreducible)).complex_roots() if root.imag.is_zero()]
    return [Root(irreducible, *map(mpq, ball_ends(ball))) for ball in balls]


def has_no_root(polynomial: fmpz_poly, lower: mpq, upper: mpq) -> bool:
    """Whether a polynomial is shown to have no root in [lower, upper]. False proves nothing.

    The test is Descartes' rule of signs, after mapping the interval onto [0, ∞].
    """
    on_unit = fmpq_poly(polynomial)(fmpq_poly([to_flint(lower), to_flint(upper - lower)])).numer()
    signs = fmpz_poly(on_unit.coeffs()[::-1])(fmpz_poly([1, 1])).coeffs()
    return len(signs) == polynomial.length() and (min(signs) > 0 or max(signs) < 0)
