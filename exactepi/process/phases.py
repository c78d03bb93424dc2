"""Regions of the (a, τ) square proved by enumeration, in the form that users get."""

import contextlib
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from enumeration.budget import Budget, OutOfBudget, Stop
from enumeration.plane.area import area
from enumeration.plane.conditions import Part
from enumeration.plane.square import Square
from enumeration.process.phases.atlas import Atlas, gap
from enumeration.rationals import fraction
from exactepi.results.inequalities import written
from exactepi.results.phases import Region
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, between, span

PLACES = 10**7  # Areas are rounded outward to this many parts of 1.
# The probes only estimate the area, so the search aims below the tolerance by this factor, and again if need be.
AIM = Fraction(9, 10)


class Survey(NamedTuple):
    regions: tuple[Region, ...]
    unknown_area: Quantity
    gap_proved: Quantity
    complete: bool
    stopped: Stop | None


def survey(n: int, tolerance: Fraction, budget: Budget) -> Survey:
    """Prove all but the gap, and the gap until no more than `tolerance` of its area is unknown."""
    atlas, share = Atlas(n, budget), tolerance
    try:
        atlas.cover_outside()
        while True:
            atlas.cover_gap(share := AIM * share)
            atlas.simplify()
            atlas.close_seams()
            atlas.simplify()
            found = _measured(atlas, None)
            if 1 - span(found.gap_proved)[0] <= tolerance or not atlas.estimate:
                return found
            budget.check()
    except OutOfBudget as reason:
        budget.overtime()
        with contextlib.suppress(OutOfBudget):
            atlas.simplify()
        return _measured(atlas, reason.stop)


def _measured(atlas: Atlas, stopped: Stop | None) -> Survey:
    by_mean = sorted(atlas.parts, key=lambda law: (-sum(size * p for size, p in law), law))
    regions = tuple(
        Region(tuple(tuple(map(written, part)) for part in atlas.parts[law]), Law.from_mapping(dict(law)))
        for law in by_mean
    )
    if atlas.outside_complete and atlas.gap_complete:
        return Survey(regions, Fraction(0), Fraction(1), True, stopped)
    unions, gap_area = list(atlas.parts.values()), Fraction(1, 2 * (atlas.n - 1))
    least, most = covered_area(unions, gap(atlas.n), gap_area, atlas.square)
    if atlas.outside_complete:
        unknown = _rounded(gap_area - most, gap_area - least)
    else:
        unknown = unknown_area(unions, atlas.square)
    return Survey(regions, unknown, _rounded(least / gap_area, most / gap_area), False, stopped)


def unknown_area(unions: Iterable[list[Part]], square: Square) -> Quantity:
    least, most = covered_area(unions, (), Fraction(1), square)
    return _rounded(1 - most, 1 - least)


def covered_area(
    unions: Iterable[list[Part]], inside: Part, whole: Fraction, square: Square
) -> tuple[Fraction, Fraction]:
    """Bounds on the area that disjoint unions cover of `inside`, which has the area `whole`, even if time runs out."""
    least = most = Fraction(0)
    try:
        for parts in unions:
            lower, upper = area(square.slabs([(*part, *inside) for part in parts]), square.budget)
            least, most = least + fraction(lower), most + fraction(upper)
    except OutOfBudget:
        most = whole
    return max(least, Fraction(0)), min(most, whole)


def _rounded(lower: Fraction, upper: Fraction) -> Quantity:
    return between(Fraction(math.floor(lower * PLACES), PLACES), Fraction(math.ceil(upper * PLACES), PLACES))
