"""Differences between two tables of τ. They may know different parts of the gap, and so have different rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, takewhile

from enumeration.budget import Budget
from exactepi.batch.checking.places import Difference, ResultPlace
from exactepi.batch.checking.quantities import law_differences
from exactepi.output.cells import text
from exactepi.process.model import Process
from exactepi.process.proofs import end_bounds, gap_share
from exactepi.results.ranges import Range, RangeTable
from exactepi.theory import gap
from exactepi.values.laws import Law
from exactepi.verification.process.ranges import compare_ranges

# Enough to tell a wrong law from the right one at a point, and soon reached.
SPOT_TOLERANCE = Fraction(1, 10**4)


def partition_differences(rows: Sequence[Range], place: ResultPlace) -> Iterator[Difference]:
    """Yield the places at which the rows fail to cut (0, 1] into ranges, in order."""
    ends = [((row.lower, row.lower_closed), (row.upper, row.upper_closed)) for row in rows]
    if not ends or (ends[0][0], ends[-1][1]) != ((Fraction(0), False), (Fraction(1), True)):
        yield place.item("the ends of the table").differs("others", "(0, 1]")
    for k, (row, following) in enumerate(pairwise(rows)):
        if row.upper != following.lower:
            yield place.item(k).field("upper").differs(row.upper, following.lower)
        if row.upper_closed == following.lower_closed:
            yield place.item(k).field("upper_closed").differs(row.upper_closed, not row.upper_closed)


def row_differences(saved: RangeTable, new: RangeTable, place: ResultPlace, budget: Budget) -> Iterator[Difference]:
    """Yield where a saved row's law, bounds or source is contradicted by the new rows that it meets."""
    start = 0
    for row in saved.rows:
        at = place.item(text(row))
        while start < len(new.rows) - 1 and not row.overlaps(new.rows[start]):
            start += 1
        met = list(takewhile(row.overlaps, new.rows[start:]))
        if not met:
            yield at.differs("a range", "empty, or out of order")
            return
        allowed = _sources(row, met, saved.input.get("prove", False))
        if not allowed.issuperset(row.source.split(", ")):
            yield at.field("source").differs(row.source, ", ".join(sorted(allowed)))
        for other in met:
            yield from _against_row(row, other, new, at, budget)


def _sources(row: Range, met: Sequence[Range], proved: bool) -> set[str]:
    """What a saved row may name as the source of its law."""
    if proved:  # Which of the two gets there first depends on the time allowed.
        return {"enumeration", gap.NAME} if row.law is not None else {"unknown"}
    named = {source for other in met for source in other.source.split(", ")}
    if row.law is not None:
        return named - {"no theorem"}
    in_gap = all(not other.law or gap.NAME in other.source.split(", ") for other in met)
    return {"no theorem"} if in_gap else named


def _against_row(row: Range, other: Range, new: RangeTable, at: ResultPlace, budget: Budget) -> Iterator[Difference]:
    known = other.law or other.bounds
    if row.bounds is not None and known:
        yield from law_differences(row.bounds, known, at.field("bounds"))
    if row.law is None:
        return
    if other.law:
        yield from law_differences(row.law, other.law, at.field("law"))
    elif not new.input["prove"]:
        yield at.field("law").differs(row.law, "unknown")
    elif spot := _law_within(row, other, new, budget):
        yield from law_differences(row.law, spot, at.field("law"))


def _law_within(row: Range, other: Range, new: RangeTable, budget: Budget) -> Law | None:
    """The law at one τ of two rows, where the new search did not get as far as the saved one."""
    lower = max(end_bounds(end)[1] for end in (row.lower, other.lower))
    upper = min(end_bounds(end)[0] for end in (row.upper, other.upper))
    if lower > upper:  # They share an irrational point and no more.
        return None
    budget.check_time()
    process = Process(n=new.input["n"], a=new.input["a"], tau=(lower + upper) / 2)
    return process.limit(tolerance=SPOT_TOLERANCE, timeout=max(1, round(budget.remaining))).law


def implied_by_rows(saved: RangeTable, budget: Budget) -> RangeTable:
    """The saved table with the verdicts, the theorems' checks and the share of the gap that its own laws give."""
    bare = tuple(replace(row, verdict=None) for row in saved.rows)
    if not saved.input.get("prove"):
        return replace(saved, rows=bare, checks=None, gap_proved=None)
    n, a = saved.input["n"], saved.input["a"]
    rows, checks = compare_ranges(bare, n, a, budget)
    return replace(saved, rows=rows, checks=checks, gap_proved=gap_share(rows, n, a))
