"""The paper's thresholds at a point, and its laws across τ."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from enumeration.budget import Budget
from exactepi.process.inputs import RANGES, read_n
from exactepi.results.ranges import Range
from exactepi.results.thresholds import Thresholds
from exactepi.theory.exactness import fraction
from exactepi.theory.karmakar import thresholds as paper
from exactepi.theory.karmakar.claims import Subject, values
from exactepi.theory.karmakar.ranges import cells
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, within


def thresholds(
    *, n: Numeric | None = None, a: Numeric | None = None, tau: Numeric | None = None, symbolic: bool = False
) -> Thresholds:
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
