"""Points of the (a, τ) plane with algebraic coordinates, and the exact sign of a polynomial at one."""

import functools
from dataclasses import replace

from flint import arb, arb_poly, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly
from gmpy2 import mpq

from enumeration.balls import ball_ends, precision
from enumeration.budget import OutOfBudget
from enumeration.plane.conditions import Part, Terms
from enumeration.roots import Root, to_flint

RING = fmpq_mpoly_ctx.get(("tau", "a"), "lex")
GLANCE_BITS, MAX_BITS = 80, 2**20


class TooHard(OutOfBudget):
    """Telling a value from 0 would take more than MAX_BITS."""


@functools.lru_cache(maxsize=20_000)
def polynomial_of(terms: Terms) -> fmpq_mpoly:
    return RING.from_dict({(i, j): coefficient for i, j, coefficient in terms})


def terms_of(polynomial: fmpq_mpoly) -> Terms:
    """Its coefficients must be integers."""
    return tuple((int(i), int(j), int(coefficient)) for (i, j), coefficient in polynomial.terms())


def univariate(polynomial: fmpq_mpoly) -> fmpq_poly:
    """It must lack one of the two variables."""
    coefficients = [0] * (int(polynomial.total_degree()) + 1)
    for powers, coefficient in polynomial.terms():
        coefficients[sum(powers)] = coefficient
    return fmpq_poly(coefficients)


@functools.lru_cache(maxsize=50_000)
def at_action(terms: Terms, a: mpq) -> fmpq_poly:
    """The polynomial in τ that is left at this a."""
    return univariate(polynomial_of(terms).subs({"a": to_flint(a)}))


class Point:
    def __init__(self, a: Root, tau: Root) -> None:
        self.a, self.tau = a, tau
        self._signs: dict[Terms, int] = {}
        self._balls: dict[int, tuple[arb, arb]] = {}

    @classmethod
    def rational(cls, a: mpq, tau: mpq) -> "Point":
        return cls(Root.rational(a), Root.rational(tau))

    @property
    def is_rational(self) -> bool:
        return self.a.is_rational and self.tau.is_rational

    def sign(self, terms: Terms) -> int:
        if terms not in self._signs:
            self._signs[terms] = self._sign(terms)
        return self._signs[terms]

    def meets(self, part: Part) -> bool:
        # At a crossing a sign of 0 is dear to prove, so first look for a condition that plainly fails.
        if not self.a.is_rational and any((sign := self.glance(c.terms)) and not c.allows(sign) for c in part):
            return False
        return all(condition.allows(self.sign(condition.terms)) for condition in reversed(part))

    def glance(self, terms: Terms) -> int | None:
        """The sign, if a ball shows that it is not 0."""
        value = self._value(terms, GLANCE_BITS)
        return 1 if value > 0 else -1 if value < 0 else None

    def _sign(self, terms: Terms) -> int:
        if self.a.is_rational:
            return self.tau.sign(at_action(terms, self.a.lower))
        if self.tau.is_rational:
            return self.a.sign(univariate(polynomial_of(terms).subs({"tau": to_flint(self.tau.lower)})))
        bits, smallest = GLANCE_BITS, self._liouville(terms)
        while (value := self._value(terms, bits)).contains(0):
            if 2 * value.rad() < arb((1, -smallest)):
                return 0
            if (bits := 2 * bits) > MAX_BITS:
                raise TooHard(f"a sign at an irrational point needs more than {MAX_BITS:,} bits")
        return 1 if value > 0 else -1

    def _liouville(self, terms: Terms) -> int:
        """A value that is not 0 is at least 2 to the minus this.

        Let |p| be the sum of the sizes of p's coefficients, and let a and τ have the minimal polynomials f and g. Then
        |p(a, τ)| ≥ |p|^−(deg f · deg g) · |f|^−(deg_a p · deg g) · |g|^−(deg_τ p · deg f), by Liouville's inequality.
        """
        f, g = self.a.polynomial, self.tau.polynomial
        size_p, size_f, size_g = (sum(map(abs, row)).bit_length() for row in ([c for *_, c in terms], f, g))
        in_tau, in_a = map(int, polynomial_of(terms).degrees())
        return size_p * (len(f) - 1) * (len(g) - 1) + size_f * in_a * (len(g) - 1) + size_g * in_tau * (len(f) - 1)

    def _value(self, terms: Terms, bits: int) -> arb:
        with precision(bits + 32):
            if bits not in self._balls:
                self._balls[bits] = _ball(_narrowed(self.a, bits)), _ball(_narrowed(self.tau, bits))
            a, tau = self._balls[bits]
            return sum((coefficient * tau**i * a**j for i, j, coefficient in terms), arb(0))


def _ball(root: Root) -> arb:
    return arb(to_flint(root.lower)).union(arb(to_flint(root.upper)))


def _narrowed(root: Root, bits: int) -> Root:
    """A copy, no wider than 2^−bits, by Newton's method on intervals. A bisection ensures progress."""
    root, spare = replace(root), 64 + max(map(abs, root.polynomial)).bit_length()
    while (width := root.upper - root.lower) * 2**bits > 1:
        with precision(2 * int(1 / width).bit_length() + spare):
            polynomial, ball = arb_poly(list(root.polynomial)), _ball(root)
            following = ball.mid() - polynomial(ball.mid()) / polynomial.derivative()(ball)
        if following.is_finite():
            lower, upper = map(mpq, ball_ends(following))
            root.lower, root.upper = max(root.lower, lower), min(root.upper, upper)
        root.bisect()
    return root
