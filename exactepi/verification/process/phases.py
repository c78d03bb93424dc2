"""The laws across the whole (a, τ) square, and whether two such results agree."""

import itertools
from collections.abc import Iterator

from enumeration.plane.conditions import Part
from enumeration.plane.points import Point
from enumeration.plane.square import Square
from enumeration.process.phases.proved_parts import piece_at
from enumeration.rationals import fraction
from exactepi.process.phases import gap_proved, survey, unknown_area
from exactepi.results.phases import Phases
from exactepi.running.work import TIMEOUT, budgeted, read_timeout, read_tolerance, shortfall
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, decimal_text, whole
from exactepi.values.quantities import apart

MAX_AGENTS = 10
TOLERANCE = "0.02"
SPOT_EFFORT = 20_000  # The steps for the law at one point, where a saved result reaches further than the new one.
INCOMPLETE = "Part of the square is unknown; `limit` gives the law at any one point in it."


def phases(*, n: Numeric, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Phases:
    """Cut the square of (a, τ) into regions, each with one proved limiting law of the number infected.

    The setting is the paper's: the complete graph, one initial action a, one immunity τ, one agent infected, and no
    recovery. The laws come from enumeration alone, and no theorem is used.

    Parameters
    ----------
    n : int
        The number of agents, from 2 to 10.
    tolerance : number or str
        The share of the area of the gap, a/(n−1) < τ < 1/(n−1), that may be left unknown.
    timeout : number or str
        Seconds. If they run out, the regions proved so far are returned, and `shortfall` says so.

    Returns
    -------
    Phases
        The regions, bounded by polynomial inequalities, and the area left unknown.

    References
    ----------
    Karmakar, Podder, Roy and Sadhukhan, Advances in Applied Probability 57 (2025) 749–810, which leaves the gap open.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.phases(n=3).at(a="1/2", tau="0.32")[3]
    Fraction(8, 9)
    """
    n, tolerance = whole(n, "n", 2, MAX_AGENTS), read_tolerance(tolerance)
    with budgeted(timeout, "a smaller n") as budget:
        found = survey(n, tolerance, budget)
    return Phases(
        command="phases",
        input={"n": n, "tolerance": tolerance, "timeout": read_timeout(timeout)},
        regions=found.regions,
        unknown_area=found.unknown_area,
        gap_proved=found.gap_proved,
        complete=found.complete,
        notes=() if found.complete else (INCOMPLETE,),
        shortfall=found.stopped and shortfall(found.stopped, "a looser --tolerance"),
    )


def disagreements(saved: Phases, again: Phases) -> Iterator[tuple[str, object, object]]:
    """Yield each place where a saved result is contradicted, with its value and the true one.

    The two searches may differ in reach. Then the saved areas are measured again from the saved regions.
    """
    with budgeted(again.input["timeout"], "checking it again") as budget:
        square = Square(budget)
        if saved.regions == again.regions:
            areas, complete = (again.unknown_area, again.gap_proved), again.complete
        elif wrong := list(_other_laws(saved, again, square)):
            yield from wrong
            return
        else:
            unions = [region._parts for region in saved.regions]
            areas = unknown_area(unions, square), gap_proved(unions, again.input["n"], square)
            complete = saved.complete and square.is_covered((), [part for parts in unions for part in parts])
    for name, value in zip(("unknown_area", "gap_proved"), areas, strict=True):
        if apart(getattr(saved, name), value):
            yield name, getattr(saved, name), value
    if saved.complete != complete:
        yield "complete", saved.complete, complete


def _other_laws(saved: Phases, again: Phases, square: Square) -> Iterator[tuple[str, Law, Law]]:
    """A part must miss every new part with another law. If new parts leave some of it uncovered, a point is tried."""
    new = [(part, region.law) for region in again.regions for part in region._parts]
    for k, region in enumerate(saved.regions):
        for part in region._parts:
            if (part, region.law) in new:
                continue
            shared = ((square.point((*part, *other)), law) for other, law in new if law != region.law)
            for point, law in itertools.chain(shared, _spot(part, [p for p, _ in new], again.input["n"], square)):
                if point and law != region.law:
                    yield f"regions[{k}].law at {_place(point)}", region.law, law
                    break


def _spot(part: Part, known: list[Part], n: int, square: Square) -> Iterator[tuple[Point, Law]]:
    if point := next(square.uncovered(part, lambda: known), None):
        piece, _ = piece_at(n, point, SPOT_EFFORT, square.budget)
        if piece:
            yield point, Law.from_mapping(piece.law)


def _place(point: Point) -> str:
    a, tau = (
        str(x.lower) if x.is_rational else f"{decimal_text(fraction(x.lower), 10)}…" for x in (point.a, point.tau)
    )
    return f"a = {a}, tau = {tau}"
