"""Laws proved by enumeration for whole ranges of τ, in the form that users get."""

import math
from fractions import Fraction

from flint import fmpz_poly

from enumeration.budget import Budget, Stop
from enumeration.process.ranges.cover import Cover
from enumeration.process.rules import Population
from enumeration.process.states.lumping import lump
from enumeration.rationals import fraction
from enumeration.roots import Root, real_roots
from exactepi.results.ranges import Range
from exactepi.values.formulas import Algebraic
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, between

# Up to this n the gap gets all the time there is. Beyond it little of the gap is in reach, so it gets a fixed effort.
FULL_EFFORT_AGENTS = 5
STEPS_PER_SECOND_ALLOWED = 10_000
# An irrational end gets so many decimal places, and more in steps until they set it apart from the other roots.
PLACES, MORE_PLACES = 15, 3


def proved_ranges(n: int, a: Fraction, tolerance: Fraction, budget: Budget) -> tuple[list[Range], Stop | None]:
    """The ranges that partition (0, 1], each with its law if enumeration proves one; and the limit met, if any."""
    classes = lump(Population([a] * n, [Fraction(1)] * n, frozenset([0])))
    allowance = math.inf if n <= FULL_EFFORT_AGENTS else STEPS_PER_SECOND_ALLOWED * budget.seconds
    parts, stopped = Cover(classes, _gap(n, a), tolerance, budget).run(allowance)
    rows = [
        Range(
            lower=range_end(part.lower),
            upper=range_end(part.upper),
            lower_closed=part.lower_closed,
            upper_closed=part.upper_closed,
            law=Law.from_mapping(part.law) if part.law else None,
            source="enumeration" if part.law else "unknown",
        )
        for part in parts
    ]
    return rows, stopped


def _gap(n: int, a: Fraction) -> tuple[Fraction, Fraction]:
    return (a / (n - 1), Fraction(1, n - 1)) if 0 < a < 1 else (Fraction(0), Fraction(0))


def gap_share(rows: tuple[Range, ...], n: int, a: Fraction) -> Quantity | None:
    """The share of the gap's length that has a law, or None if there is no gap."""
    left, right = _gap(n, a)
    if left == right:
        return None

    def length_in_gap(lower: Fraction, upper: Fraction) -> Fraction:
        return max(Fraction(0), min(right, upper) - max(left, lower))

    least_unknown = most_unknown = Fraction(0)
    for row in rows:
        if row.law is None:
            (lowest, low), (high, highest) = end_bounds(row.lower), end_bounds(row.upper)
            least_unknown += length_in_gap(low, high)
            most_unknown += length_in_gap(lowest, highest)
    return between(max(Fraction(0), 1 - most_unknown / (right - left)), 1 - least_unknown / (right - left))


def end_bounds(end: Fraction | Algebraic | None) -> tuple[Fraction, Fraction]:
    """Fractions below and above the end of a range of τ. No such range goes past 1."""
    if isinstance(end, Algebraic):
        return end.lower, end.upper
    return (Fraction(1), Fraction(1)) if end is None else (end, end)


def range_end(root: Root) -> Fraction | Algebraic:
    """The end of a range as users get it: a fraction, or a root between two neighbouring decimals."""
    if root.is_rational:
        return fraction(root.lower)
    others = [other for other in real_roots(fmpz_poly(list(root.polynomial))) if other != root]
    scale = 10**PLACES
    while True:
        while math.floor(root.lower * scale) != math.floor(root.upper * scale):
            root.bisect()
        lower, upper = (Fraction(int(root.lower * scale // 1) + k, scale) for k in (0, 1))
        if not any(Root.rational(lower) < other < Root.rational(upper) for other in others):
            return Algebraic(root.polynomial[::-1], lower, upper)
        scale *= 10**MORE_PLACES
