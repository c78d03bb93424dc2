"""The paper's thresholds at a point, and its laws across τ."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from enumeration.budget import Budget
from exactepi.errors import InputError
from exactepi.formulas import Formula
from exactepi.laws import Law
from exactepi.numbers import Numeric, whole, within
from exactepi.process.inputs import RANGES, read_n
from exactepi.results.process import Range, RangeTable, Thresholds
from exactepi.theory.exactness import fraction
from exactepi.theory.karmakar import thresholds as paper
from exactepi.theory.karmakar.claims import Subject, values
from exactepi.theory.karmakar.ranges import cells
from exactepi.work import TIMEOUT, TOLERANCE, budgeted, read_timeout, read_tolerance, shortfall

MAX_TABLE_AGENTS, MAX_PROVED_AGENTS = 500, 50


def thresholds(*, n: Numeric = None, a: Numeric = None, tau: Numeric = None, symbolic: bool = False) -> Thresholds:
    """The thresholds defined at this point. `symbolic` adds their formulas, and with no point gives them all."""
    given: dict[str, Any] = {}
    fields: dict[str, Any] = {}
    symbols = paper.SYMBOLS
    if not symbolic or any(value is not None for value in (n, a, tau)):
        if missing := [name for name, value in (("n", n), ("a", a), ("tau", tau)) if value is None]:
            raise InputError(f"thresholds need n, a and tau, or --symbolic alone; {missing[0]} is missing")
        given = {"n": read_n(n), "a": within(a, "a", RANGES["a"]), "tau": within(tau, "tau", RANGES["tau"])}
        regime, point = paper.evaluate(*given.values())
        symbols = {name: symbol for name, symbol in symbols.items() if symbol in point}
        fields = {"regime": regime, **{name: fraction(point[symbol]) for name, symbol in symbols.items()}}
    if symbolic:
        formulas = {name: _formula(symbol) for name, symbol in symbols.items()}
        fields = fields or dict(formulas)
        if "eta" in symbols:
            formulas["eta_series"] = Formula.of(paper.ETA_SERIES)
        fields["formulas"] = formulas
    notes = () if symbols else ("The paper defines no threshold in this regime.",)
    return Thresholds(command="thresholds", input=given | {"symbolic": symbolic}, notes=notes, **fields)


def _formula(symbol: Any) -> Formula:
    """In n, a and τ alone, but typeset as the paper does, in terms of earlier thresholds, so that it fits a page."""
    return replace(Formula.of(paper.unfolded(symbol)), latex=Formula.of(paper.DEFINITIONS[symbol]).latex)


def table(
    *, n: Numeric, a: Numeric, prove: bool = False, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT
) -> RangeTable:
    """The ranges of τ, each with its limiting law of the number infected, from the corrected theorems.

    With `prove`, the ranges and laws come from enumeration instead, the gap included, and the theorems are checked
    against them. A stretch of the gap narrower than `tolerance` may then be left unknown.
    """
    n, a = whole(n, "n", 2, MAX_PROVED_AGENTS if prove else MAX_TABLE_AGENTS), within(a, "a", RANGES["a"])
    tolerance = read_tolerance(tolerance)
    given = {"n": n, "a": a, "prove": prove, "tolerance": tolerance, "timeout": read_timeout(timeout)}
    with budgeted(timeout, "a smaller n") as budget:
        if not prove:
            return RangeTable(command="table", input=given, rows=joined(theorem_ranges(n, a, budget)))
        from exactepi.process.proofs import gap_share, proved_ranges
        from exactepi.verification.ranges import compare_ranges

        proved, stopped = proved_ranges(n, a, tolerance, budget)
        budget.overtime()
        rows, checks = compare_ranges(joined(proved), n, a, budget)
    unknown = sum(row.law is None for row in rows)
    return RangeTable(
        command="table",
        input=given,
        rows=rows,
        gap_proved=gap_share(rows, n, a),
        checks=checks,
        notes=(f"{unknown} of the ranges are unknown; `limit` gives the law at any one τ in them.",) * bool(unknown),
        shortfall=stopped and shortfall(stopped, "a looser --tolerance"),
    )


def theorem_ranges(n: int, a: Fraction, budget: Budget) -> Iterable[Range]:
    for cell in cells(n, a, budget.check):
        claim, closed = cell.claims.get(Subject.SET), cell.lower == cell.upper
        law, source = None, "no theorem"
        if claim:
            law = Law.from_mapping(values(claim.corrected, claim.subject, cell.point))
            source = claim.name + " (corrected)" * claim.is_wrong_at(cell.point)
        yield Range(
            lower=cell.lower, upper=cell.upper, lower_closed=closed, upper_closed=closed, law=law, source=source
        )


def joined(ranges: Iterable[Range]) -> tuple[Range, ...]:
    """A partition in order, with neighbours that have one law merged."""
    rows: list[Range] = []
    for row in ranges:
        if rows and rows[-1].law == row.law:
            source = (
                rows[-1].source if row.source in rows[-1].source.split(", ") else f"{rows[-1].source}, {row.source}"
            )
            rows[-1] = replace(rows[-1], upper=row.upper, upper_closed=row.upper_closed, source=source)
        else:
            rows.append(row)
    return tuple(rows)
