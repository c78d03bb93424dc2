"""Finitely many points of the square at which some polynomials take every combination of signs that they can.

This is a cylindrical decomposition. Call a value of a critical if above it two of the curves meet, or one turns, is
singular or runs off to infinity. Between two critical values the curves keep their number and order, so one vertical
line shows every combination. At a critical value, a point shows a new one only if it is a crossing or a singular point,
or lies on a curve that is itself vertical.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_poly
from gmpy2 import mpq

from enumeration.plane.conditions import Part, Terms
from enumeration.plane.points import Point, at_action, polynomial_of, terms_of, univariate
from enumeration.roots import Root, roots_within

ZERO, ONE = Root.rational(mpq(0)), Root.rational(mpq(1))
_EDGES: list[Terms] = [((1, 0, 1),), ((1, 0, 1), (0, 0, -1))]  # τ = 0 and τ = 1
WIDTH_PLACES = 9  # Later places depend on how far the ends have been narrowed, and must not change the order of work.


class Column(NamedTuple):
    """The values of a strictly between two critical ones, or one critical value with the pairs that make it so."""

    left: Root
    right: Root
    pairs: list[tuple[Terms, Terms]]

    @property
    def sample(self) -> Root:
        """A value of a that stands for the column. It is rational unless the column is one irrational line."""
        return self.left if self.left is self.right else _between(self.left, self.right)

    @property
    def width(self) -> float:
        """The column's width, roughly. It only orders the work."""
        return round(float(self.right.lower - self.left.lower), WIDTH_PLACES)


class CurveBranch(NamedTuple):
    """Within a column, the curve's root in τ that has `rank` others below it in [0, 1]."""

    curve: Terms
    rank: int

    def at(self, a: mpq) -> Root:
        """The branch's τ at a value of a within its column."""
        return _heights(self.curve, a)[self.rank]


class Slab(NamedTuple):
    """What lies between two branches within a column, or on one branch if they are the same."""

    left: Root
    right: Root
    lower: CurveBranch
    upper: CurveBranch

    @property
    def is_solid(self) -> bool:
        """Whether it has an area."""
        return self.left is not self.right and self.lower != self.upper


def curves_of(part: Part) -> list[Terms]:
    """The curves that bound a part: the irreducible factors of its conditions, and the edges τ = 0 and τ = 1."""
    return sorted({*_EDGES, *(factor for condition in part for factor in _factors(condition.terms))})


def columns(curves: list[Terms], left: Root, right: Root) -> list[Column]:
    """The columns that these curves make, in order from `left` to `right`, both included."""
    pairs = itertools.combinations_with_replacement(curves, 2)
    found = [(a, pair) for pair in pairs for a in _meetings(*pair, "tau") if not (a < left or right < a)]
    lines = [Column(left, left, [])]
    for a, pair in sorted(found, key=lambda entry: entry[0]):
        if a != lines[-1].left:
            lines.append(Column(a, a, []))
        lines[-1].pairs.append(pair)
    if right != lines[-1].left:
        lines.append(Column(right, right, []))
    strips = ((Column(one.left, other.left, []), other) for one, other in itertools.pairwise(lines))
    return [lines[0], *itertools.chain.from_iterable(strips)]


def points(column: Column, curves: list[Terms]) -> Iterator[Point]:
    """Yield the points that stand for a column, those on no curve first."""
    if (a := column.sample).is_rational:
        yield from _line(a, [tau for terms in curves for tau in _heights(terms, a.lower)])
    elif (vertical := _vertical_through(a)) in curves:
        yield from _line(a, [tau for terms in curves if terms != vertical for tau in _meetings(vertical, terms, "a")])
    else:
        yield from (point for pair in column.pairs for point in _crossings(*pair) if point.a == a)


def slabs(column: Column, part: Part) -> Iterator[Slab]:
    """Yield the slabs that a part holds of one of its columns. Nothing is listed on a line at an irrational a."""
    if not (a := column.sample).is_rational:
        return
    branches = [CurveBranch(curve, k) for curve in curves_of(part) for k in range(len(_heights(curve, a.lower)))]
    branches.sort(key=lambda branch: branch.at(a.lower))
    for lower, upper in itertools.pairwise(branches):
        low, high = lower.at(a.lower), upper.at(a.lower)
        if low != high:
            if Point(a, _between(low, high)).meets(part):
                yield Slab(column.left, column.right, lower, upper)
            if Point(a, high).meets(part):
                yield Slab(column.left, column.right, upper, upper)


def _vertical_through(a: Root) -> Terms:
    """The curve whose polynomial is a's own, and lacks τ."""
    return tuple((0, j, c) for j, c in reversed(list(enumerate(a.polynomial))) if c)


def _line(a: Root, heights: list[Root]) -> Iterator[Point]:
    """Yield a point between each two heights, which include 0 and 1, and then one at each height but 0."""
    levels = [level for level, _ in itertools.groupby(sorted(heights))]
    yield from (Point(a, _between(low, high)) for low, high in itertools.pairwise(levels))
    yield from (Point(a, level) for level in levels[1:])


def _between(low: Root, high: Root) -> Root:
    """The first rational between them with the least power of 2 as its denominator."""
    while low.upper >= high.lower:
        low.bisect()
        high.bisect()
    top, bottom, scale = low.upper.numerator, low.upper.denominator, 1
    while (number := mpq(top * scale // bottom + 1, scale)) >= high.lower:
        scale *= 2
    return Root.rational(number)


@functools.lru_cache(maxsize=20_000)
def _factors(terms: Terms) -> list[Terms]:
    return [terms_of(factor) for factor, _ in polynomial_of(terms).factor()[1]]


@functools.lru_cache(maxsize=50_000)
def _heights(terms: Terms, a: mpq) -> list[Root]:
    return _unit_roots(at_action(terms, a))


@functools.lru_cache(maxsize=100_000)
def _meetings(first: Terms, second: Terms, eliminated: str) -> list[Root]:
    """Every value in [0, 1] that the other variable has where the curves meet. A curve meets itself where it turns."""
    return _unit_roots(univariate(polynomial_of(first).resultant(_partner(first, second), eliminated)))


@functools.lru_cache(maxsize=20_000)
def _crossings(first: Terms, second: Terms) -> list[Point]:
    """Every point at which the curves meet, and perhaps some more."""
    both = first, terms_of(_partner(first, second))
    pairs = itertools.product(_meetings(first, second, "tau"), _meetings(first, second, "a"))
    candidates = (Point(a, tau) for a, tau in pairs if tau != ZERO and not a.is_rational)
    return [point for point in candidates if not any(map(point.glance, both))]


def _partner(first: Terms, second: Terms) -> fmpq_mpoly:
    return polynomial_of(first).derivative("tau") if first == second else polynomial_of(second)


def _unit_roots(polynomial: fmpq_poly) -> list[Root]:
    """A polynomial's roots in [0, 1]. The zero polynomial gets none: a vertical curve has no height or turn."""
    roots = roots_within(polynomial.numer(), ZERO.lower, ONE.lower)
    return sorted(root for root in roots if not (root < ZERO or root > ONE))
