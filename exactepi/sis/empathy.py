"""R0 and R* as step functions of an empathy c2 that everyone shares."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import groupby, zip_longest

from enumeration.budget import Budget, polled
from enumeration.sis.chain.answers import MethodUsed, weakest
from enumeration.sis.chain.reproduction import reproduction
from enumeration.sis.people import combined, each
from enumeration.sis.stage.elimination import limits
from exactepi.networks import graphs
from exactepi.results.sis.chain import Empathy, EmpathyRange
from exactepi.sis.bounds import critical_empathies
from exactepi.sis.chain import fallback_notes, request_of, too_wide
from exactepi.sis.inputs import Given, Setup
from exactepi.values.quantities import Quantity, between, span


def empathy(setup: Setup, given: Given, budget: Budget) -> Empathy:
    """The result of `sis empathy`."""
    notes = setup.notes
    if "c2" in setup.differing:
        notes += ("Everyone is given the same c2 here, so the values of c2 that differ are not used.",)
    setup = setup.with_empathy(Fraction(0))
    degrees = graphs.degrees(setup.network)
    cells, base, largest_degree = list(_cells(setup, degrees, budget)), setup.game(budget), max(degrees)
    request = request_of(given, budget, share=1 / len(cells))
    known: dict[object, tuple[Quantity, Quantity]] = {}
    rows: list[EmpathyRange] = []
    used: list[MethodUsed] = []
    for lower, upper in cells:
        budget.check()
        game = replace(base, c2=lower + 1 if upper is None else (lower + upper) / 2)
        strict, weak, sick_give_way = limits(game)
        # Limits beyond the largest degree all give the same play.
        play = sick_give_way, *(combined(partial(min, largest_degree), numbers.sick) for numbers in (strict, weak))
        if play not in known:
            uniform, by_degree, method = reproduction(game, setup.rates, request)
            used.append(method)
            known[play] = between(*uniform), between(*by_degree)
        closed, (r0, r_star) = lower == upper, known[play]
        if rows and (rows[-1].r0, rows[-1].r_star) == (r0, r_star):
            rows[-1] = replace(rows[-1], upper=upper, upper_closed=closed)
        else:
            rows.append(
                EmpathyRange(lower=lower, upper=upper, lower_closed=closed, upper_closed=closed, r0=r0, r_star=r_star)
            )
    notes += fallback_notes(weakest(used))
    return Empathy(
        command="sis empathy",
        input=given,
        rows=tuple(rows),
        critical_empathy_r0=_critical(rows, lambda row: row.r0),
        critical_empathy_r_star=_critical(rows, lambda row: row.r_star),
        **critical_empathies(setup, budget),
        notes=(*notes, setup.unclaimed) if setup.differing else notes,
        shortfall=too_wide([value for pair in known.values() for value in pair], given),
    )


def _cells(setup: Setup, degrees: list[int], budget: Budget) -> Iterator[tuple[Fraction, Fraction | None]]:
    """The values of c2 at which play may change, each as a range of one point, and the ranges between them.

    Play changes only where c2 times a number of neighbours passes c0, or where c2 passes c1.
    """
    degree_by_c0: dict[Fraction, int] = {}
    for c0, degree in polled(zip(each(setup.personal("c0"), setup.n), degrees, strict=True), budget.check):
        degree_by_c0[c0] = max(degree, degree_by_c0.get(c0, 0))
    ends = [Fraction(0), setup["c1"]] if setup.undecided == "by-cost" else [Fraction(0)]
    rising = heapq.merge(ends, *(map(c0.__truediv__, range(degree, 0, -1)) for c0, degree in degree_by_c0.items()))
    points = [point for point, _ in groupby(polled(rising, budget.check))]
    for lower, upper in zip_longest(points, points[1:]):
        yield from [(lower, lower), (lower, upper)]


def _critical(rows: list[EmpathyRange], number: Callable[[EmpathyRange], Quantity]) -> Quantity:
    """The c2 at which the number is last 1 or more. In the last row it is 0, as nobody then has a contact."""
    surely, perhaps = Fraction(0), Fraction(0)
    for row in rows[:-1]:
        assert isinstance(row.upper, Fraction)
        least, most = span(number(row))
        if least >= 1:
            surely = row.upper
        if most >= 1:
            perhaps = row.upper
    return between(surely, perhaps)
