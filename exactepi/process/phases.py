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
    """The regions that were proved, how much they leave unknown, and the limit that was met, if any."""

    regions: tuple[Region, ...]
    unknown_area: Quantity
    gap_proved: Quantity
    complete: bool
    stopped: Stop | None


def survey(n: int, tolerance: Fraction, budget: Budget) -> Survey:
    """The regions of all but the gap, and of the gap until no more than `tolerance` of its area is unknown."""
    atlas, share = Atlas(n, budget), tolerance
    try:
        atlas.cover_outside()
        while True:
            share *= AIM
            atlas.cover_gap(share)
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
    unions = list(atlas.parts.values())
    least, most = _covered_area(unions, gap(atlas.n), _gap_area(atlas.n), atlas.square)
    if atlas.outside_complete:
        unknown = _rounded(_gap_area(atlas.n) - most, _gap_area(atlas.n) - least)
    else:
        unknown = unknown_area(unions, atlas.square)
    return Survey(regions, unknown, _share_of_gap(atlas.n, least, most), False, stopped)


def unknown_area(unions: Iterable[list[Part]], square: Square) -> Quantity:
    """The area of the square that these regions leave uncovered. Each is a union of parts, and no two meet."""
    least, most = _covered_area(unions, (), Fraction(1), square)
    return _rounded(1 - most, 1 - least)


def gap_proved(unions: Iterable[list[Part]], n: int, square: Square) -> Quantity:
    """The share of the gap's area that these regions cover. Each is a union of parts, and no two meet."""
    return _share_of_gap(n, *_covered_area(unions, gap(n), _gap_area(n), square))


def _gap_area(n: int) -> Fraction:
    return Fraction(1, 2 * (n - 1))


def _share_of_gap(n: int, least: Fraction, most: Fraction) -> Quantity:
    return _rounded(least / _gap_area(n), most / _gap_area(n))


def _covered_area(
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
