"""Points of the (a, τ) plane with algebraic coordinates, and the exact sign of a polynomial at one."""

import functools
from dataclasses import replace

from flint import arb, arb_poly, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly
from gmpy2 import mpq

from enumeration.balls import ball_ends, precision
from enumeration.budget import OutOfBudget
from enumeration.plane.conditions import Condition, Part, Terms
from enumeration.roots import Root, to_flint

RING = fmpq_mpoly_ctx.get(("tau", "a"), "lex")
GLANCE_BITS = 80  # Enough to show nearly every sign that is not 0.
MAX_BITS = 2**20
# Balls are computed with so many bits more than their inputs are known to, for the rounding in a long sum.
GUARD_BITS = 32


class TooHard(OutOfBudget):
    """Telling a value from 0 would take more than MAX_BITS."""


@functools.lru_cache(maxsize=20_000)
def polynomial_of(terms: Terms) -> fmpq_mpoly:
    """FLINT's polynomial with these terms."""
    return RING.from_dict({(i, j): coefficient for i, j, coefficient in terms})


def terms_of(polynomial: fmpq_mpoly) -> Terms:
    """The terms of a FLINT polynomial, whose coefficients must be integers."""
    return tuple((int(i), int(j), int(coefficient)) for (i, j), coefficient in polynomial.terms())


def univariate(polynomial: fmpq_mpoly) -> fmpq_poly:
    """A polynomial that lacks one of the two variables, as a polynomial in the other."""
    coefficients = [0] * (int(polynomial.total_degree()) + 1)
    for powers, coefficient in polynomial.terms():
        coefficients[sum(powers)] = coefficient
    return fmpq_poly(coefficients)


@functools.lru_cache(maxsize=50_000)
def at_action(terms: Terms, a: mpq) -> fmpq_poly:
    """The polynomial in τ that is left at this a."""
    return univariate(polynomial_of(terms).subs({"a": to_flint(a)}))


class Point:
    """A point (a, τ), which remembers the signs that have been found at it."""

    def __init__(self, a: Root, tau: Root) -> None:
        self.a, self.tau = a, tau
        self._signs: dict[Terms, int] = {}
        self._balls: dict[int, tuple[arb, arb]] = {}

    @classmethod
    def rational(cls, a: mpq, tau: mpq) -> "Point":
        """The point with these rational coordinates."""
        return cls(Root.rational(a), Root.rational(tau))

    @property
    def is_rational(self) -> bool:
        """Whether both coordinates are rational."""
        return self.a.is_rational and self.tau.is_rational

    def sign(self, terms: Terms) -> int:
        """The exact sign of a polynomial here: 1, 0 or −1."""
        if terms not in self._signs:
            self._signs[terms] = self._sign(terms)
        return self._signs[terms]

    def meets(self, part: Part) -> bool:
        """Whether the point lies in a part."""
        # At a crossing a sign of 0 is dear to prove, so first look for a condition that plainly fails.
        if not self.a.is_rational and any(map(self._plainly_fails, part)):
            return False
        return all(condition.allows(self.sign(condition.terms)) for condition in reversed(part))

    def glance(self, terms: Terms) -> int | None:
        """The sign of a polynomial here if a quick ball shows that it is not 0, and otherwise None."""
        value = self._value(terms, GLANCE_BITS)
        if value.contains(0):
            return None
        return 1 if value > 0 else -1

    def _plainly_fails(self, condition: Condition) -> bool:
        sign = self.glance(condition.terms)
        return sign is not None and not condition.allows(sign)

    def _sign(self, terms: Terms) -> int:
        if self.a.is_rational:
            return self.tau.sign(at_action(terms, self.a.lower))
        if self.tau.is_rational:
            return self.a.sign(univariate(polynomial_of(terms).subs({"tau": to_flint(self.tau.lower)})))
        bits, smallest = GLANCE_BITS, self._liouville(terms)
        while (value := self._value(terms, bits)).contains(0):
            if 2 * value.rad() < arb((1, -smallest)):
                return 0
            bits *= 2
            if bits > MAX_BITS:
                raise TooHard(f"a sign at an irrational point needs more than {MAX_BITS:,} bits")
        return 1 if value > 0 else -1

    def _liouville(self, terms: Terms) -> int:
        """A number of bits k such that the polynomial's value here is either 0, or at least 2^−k in size.

        Let |p| be the sum of the sizes of p's coefficients, and let a and τ have the minimal polynomials f and g. Then
        |p(a, τ)| ≥ |p|^−(deg f · deg g) · |f|^−(deg_a p · deg g) · |g|^−(deg_τ p · deg f), by Liouville's inequality.
        """
        f, g = self.a.polynomial, self.tau.polynomial
        size_p, size_f, size_g = (sum(map(abs, row)).bit_length() for row in ([c for *_, c in terms], f, g))
        in_tau, in_a = map(int, polynomial_of(terms).degrees())
        deg_f, deg_g = len(f) - 1, len(g) - 1
        return size_p * deg_f * deg_g + size_f * in_a * deg_g + size_g * in_tau * deg_f

    def _value(self, terms: Terms, bits: int) -> arb:
        with precision(bits + GUARD_BITS):
            if bits not in self._balls:
                self._balls[bits] = _ball(_narrowed(self.a, bits)), _ball(_narrowed(self.tau, bits))
            a, tau = self._balls[bits]
            return sum((coefficient * tau**i * a**j for i, j, coefficient in terms), arb(0))


def _ball(root: Root) -> arb:
    return arb(to_flint(root.lower)).union(arb(to_flint(root.upper)))


def _narrowed(root: Root, bits: int) -> Root:
    """A copy, no wider than 2^−bits, by Newton's method on intervals. A bisection ensures progress."""
    root = replace(root)
    spare = 2 * GUARD_BITS + max(map(abs, root.polynomial)).bit_length()
    while (width := root.upper - root.lower) * 2**bits > 1:
        with precision(2 * int(1 / width).bit_length() + spare):
            polynomial, ball = arb_poly(list(root.polynomial)), _ball(root)
            following = ball.mid() - polynomial(ball.mid()) / polynomial.derivative()(ball)
        if following.is_finite():
            lower, upper = map(mpq, ball_ends(following))
            root.lower, root.upper = max(root.lower, lower), min(root.upper, upper)
        root.bisect()
    return root
