"""Bounds on the limiting law that hold throughout a range of τ in the gap. The argument is in docs/methods-gap.md.

As τ rises, no Q_k falls. So a stage that is certain at the lower end is certain throughout, and one that is impossible
at the upper end is impossible throughout. In the corner, the runs on which the reduction may be silent at some τ of the
range are left open at all of them.
"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import Budget
from exactepi.results.ranges import Range
from exactepi.theory import gap
from exactepi.values.formulas import Algebraic
from exactepi.values.intervals import Interval
from exactepi.values.laws import Law
from exactepi.values.quantities import between


def with_bounds(rows: Iterable[Range], n: int, a: Fraction, budget: Budget) -> tuple[Range, ...]:
    """Return the rows, with bounds in each that has no law and lies in the gap."""
    bounded = []
    for row in rows:
        budget.check()
        if row.law is None and _is_in_gap(row, n, a):
            # An irrational end gives way to a fraction just outside the range.
            lower = row.lower.lower if isinstance(row.lower, Algebraic) else row.lower
            upper = row.upper.upper if isinstance(row.upper, Algebraic) else row.upper or Fraction(1)
            row = replace(row, bounds=bounds_between(n, a, max(lower, a / (n - 1)), min(upper, Fraction(1, n - 1))))
        bounded.append(row)
    return tuple(bounded)


def _is_in_gap(row: Range, n: int, a: Fraction) -> bool:
    below = Interval(lower=Fraction(0), upper=a / (n - 1), lower_closed=True, upper_closed=True)
    above = Interval(lower=Fraction(1, n - 1), upper=None, lower_closed=True, upper_closed=False)
    return n >= 3 and a > 0 and not row.overlaps(below) and not row.overlaps(above)


def bounds_between(n: int, a: Fraction, lower: Fraction, upper: Fraction) -> Law:
    """Return bounds on the law of the number infected, for every τ of the gap from `lower` to `upper`."""
    early = _most_early(n, a, lower, upper)
    silent = Fraction(early, n)
    least_alone, least_escape = _terms(n, a, lower, early, count_open=False)
    most_alone, most_escape = _terms(n, a, upper, early, count_open=True)
    bounds = {size: between(Fraction(0), silent) for size in range(2, n - 1)}
    bounds[1] = between(least_alone, most_alone)
    bounds[n - 1] = between(least_escape, most_escape + silent)
    bounds[n] = between(1 - most_alone - most_escape - silent, 1 - least_alone - least_escape)
    return Law.from_mapping(bounds)


def _terms(n: int, a: Fraction, tau: Fraction, early: int, count_open: bool) -> tuple[Fraction, Fraction]:
    """The theorem's P(1) and P(n − 1), with each open stage taken to reach its goal if `count_open`, and else not."""
    from enumeration.process.gap.race import Race

    if tau * (n - 1) == a:  # At the lower edge of the gap the goals are not defined, and 0 is a safe lower bound.
        return Fraction(0), Fraction(0)
    theorem, escape = gap.Reduction(n, a, tau), Fraction(0)
    for goal, (weights, divisor) in zip(theorem.goals, gap.weights(n, early), strict=True):
        stages = Race(n, mpq(theorem.coupling), mpq(goal)).open
        first = max(1, stages.start if count_open else stages.stop)  # The theorem's sums begin at stage 1.
        escape += Fraction(sum(weights[first:]), divisor)
    return theorem.alone, escape


def _most_early(n: int, a: Fraction, lower: Fraction, upper: Fraction) -> int:
    """An upper bound on `Reduction.early` for every τ from `lower` to `upper`.

    It makes the same test, with each side at its worst: the infected play least at the lower end, and the others are
    safest at the upper end.
    """
    infected = Fraction(1)
    for movers in range(n - 2):
        infected += min(Fraction(1), lower / a * (infected - 1 + (n - 1 - movers) * a))
        if infected * (a - upper) > upper * (n - 3 - movers) * a:
            return movers
    return n - 2
