"""The ranges of τ in the gap on which the reduction gives an exact law with no search.

As τ rises the coupling rises and both goals fall. So each Q_k is 0 up to one value of τ and 1 from another, and between
the two it is open. Where no Q_k is open, a race has one first stage K with Q_K = 1, and the law is a sum of weights.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import sympy
from flint import fmpz_poly
from gmpy2 import mpq
from sympy.polys.fields import FracElement

from enumeration.budget import Budget
from enumeration.roots import Root, real_roots
from exactepi.process.proofs import range_end
from exactepi.results.ranges import Range
from exactepi.theory import gap
from exactepi.values.formulas import Algebraic
from exactepi.values.laws import Law


@dataclass(frozen=True)
class Window:
    """The τ from `lower` to `upper`. An end is a root and a side, −1, 0 or 1, so that (x, 1) lies just above x."""

    lower: tuple[Root, int]
    upper: tuple[Root, int]

    @classmethod
    def of(cls, row: Range) -> "Window":
        """Return the window of a row that ends below infinity."""
        assert row.upper is not None
        return cls((_root(row.lower), 0 if row.lower_closed else 1), (_root(row.upper), 0 if row.upper_closed else -1))

    def __and__(self, other: "Window") -> "Window":
        return Window(max(self.lower, other.lower), min(self.upper, other.upper))

    def __bool__(self) -> bool:
        return self.lower <= self.upper

    def before(self, other: "Window") -> "Window":
        """Return the part that lies below `other`."""
        return Window(self.lower, (other.lower[0], other.lower[1] - 1))

    def after(self, other: "Window") -> "Window":
        """Return the part that lies above `other`."""
        return Window((other.upper[0], other.upper[1] + 1), self.upper)

    def split(self, function: FracElement, side: int) -> tuple["Window", "Window"]:
        """Return the parts below and above the function's first root, which is in the lower if `side` is 1."""
        terms = function.numer.clear_denoms()[1].to_dense()
        roots = real_roots(fmpz_poly([int(term) for term in reversed(terms)]))
        first = min((root for root in roots if self.lower <= (root, 0) <= self.upper), default=None)
        upper = self.after(self) if first is None else Window((first, side), self.upper)
        return self.before(upper), upper

    def row(self, law: Law | None, source: str) -> Range:
        """Return the window as a row of a table."""
        (lower, above), (upper, below) = self.lower, self.upper
        return Range(
            lower=range_end(lower),
            upper=range_end(upper),
            lower_closed=above == 0,
            upper_closed=below == 0,
            law=law,
            source=source,
        )


def reduced_ranges(n: int, a: Fraction, budget: Budget) -> list[Range]:
    """Return the ranges of τ on which the reduction gives an exact law, in order."""
    if n < 3 or not 0 < a < 1:
        return []
    whole = Window((Root.rational(a / (n - 1)), 1), (Root.rational(Fraction(1, n - 1)), -1))
    field, tau = sympy.field("tau", sympy.QQ)
    action = field(sympy.Rational(a))
    outside, _ = whole.split(gap.clearance(n, action, tau), 0)
    races = [list(_decided(n, gap.coupling(action, tau), goal, whole, budget)) for goal in gap.goals(n, action, tau)]
    known = [(one & other & outside, (k, j)) for (k, one), (j, other) in product(*races)]
    known = sorted((pair for pair in known if pair[0]), key=lambda pair: pair[0].lower)
    return [window.row(_law(n, stages), gap.NAME) for window, stages in known]


def filled(rows: Iterable[Range], reduced: Sequence[Range]) -> Iterator[Range]:
    """Yield the rows, with the reduction's laws put in where they have none."""
    for row in rows:
        if row.law:
            yield row
            continue
        rest = Window.of(row)
        for known in reduced:
            if part := rest & Window.of(known):
                if hole := rest.before(part):
                    yield hole.row(None, row.source)
                yield part.row(known.law, known.source)
                rest = rest.after(part)
        if rest:
            yield rest.row(None, row.source)


def _root(end: Fraction | Algebraic) -> Root:
    if isinstance(end, Algebraic):
        return Root(end.polynomial[::-1], mpq(end.lower), mpq(end.upper))
    return Root.rational(end)


def _decided(n: int, c: FracElement, goal: FracElement, whole: Window, budget: Budget) -> Iterator[tuple[int, Window]]:
    """Each K with the window in which Q_K = 1 and Q_(K−1) = 0. K = n − 1 stands for a goal that is never reached."""
    least = Fraction(1, n - 1)
    for k in range(n):
        budget.check()
        # From about √(2n) on, stage K − 1 can give more than stage K must, even at the least coupling.
        if 3 < k < n - 1 and ((1 + least) ** k - 1) / least * (1 - least * (k - 2)) < k - 1:
            continue
        certain = whole.split(goal - ((1 + c) ** k - 1) / c, 0)[1] if k < n - 1 else whole
        # One racer attains its fixed point. More only approach theirs, and so miss a goal that is on it.
        side = 1 if k > 2 else 0
        impossible = whole.split(goal * (1 - c * (k - 2)) - (k - 1), side)[0] if k else whole
        yield k, certain & impossible


def _law(n: int, stages: tuple[int, int]) -> Law:
    alone = Fraction(1 if stages[0] == 0 else 0, n)
    terms = zip(gap.weights(n), stages, strict=True)
    escape = sum((Fraction(sum(weights[k:]), divisor) for (weights, divisor), k in terms), Fraction(0))
    return Law.from_mapping({1: alone, n - 1: escape, n: 1 - alone - escape})
