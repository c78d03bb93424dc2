"""The paper's thresholds at a point, and its laws across τ."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import Budget
from exactepi.process.inputs import RANGES, read_n
from exactepi.results.ranges import Range
from exactepi.results.thresholds import Thresholds
from exactepi.theory.exactness import Expr, fraction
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
    """Return the thresholds of Karmakar et al., at a point or as formulas. `derive` finds them from the rules.

    Parameters
    ----------
    n, a, tau : number, optional
        The number of agents, their initial action and their immunity. Give all three, or none with `symbolic`.
    symbolic : bool
        Add the formulas. With no point, give those of every regime.

    Returns
    -------
    Thresholds

    Examples
    --------
    >>> import exactepi
    >>> exactepi.thresholds(n=7, a=0, tau="0.3").alpha
    Fraction(4, 1)
    >>> exactepi.thresholds(symbolic=True).alpha.expression
    Min(n, ceiling(1/tau))

    References
    ----------
    Karmakar, Podder, Roy and Sadhukhan, Advances in Applied Probability 57 (2025) 749–810, section 3.
    """
    given: dict[str, int | Fraction] = {}
    regime, numbers, symbols = None, {}, paper.SYMBOLS
    if n is not None and a is not None and tau is not None:
        size, action, immunity = read_n(n), within(a, "a", RANGES["a"]), within(tau, "tau", RANGES["tau"])
        given = {"n": size, "a": action, "tau": immunity}
        regime, point = paper.evaluate(size, action, immunity)
        symbols = {name: symbol for name, symbol in symbols.items() if symbol in point}
        numbers = {name: fraction(point[symbol]) for name, symbol in symbols.items()}
    elif not symbolic or any(value is not None for value in (n, a, tau)):
        missing = next(name for name, value in (("n", n), ("a", a), ("tau", tau)) if value is None)
        raise InputError(f"thresholds need n, a and tau, or --symbolic alone; {missing} is missing")
    formulas = {name: _formula(symbol) for name, symbol in symbols.items()} if symbolic else {}
    series = {"eta_series": Formula.of(paper.ETA_SERIES)} if "eta" in formulas else {}
    return Thresholds(
        command="thresholds",
        input=given | {"symbolic": symbolic},
        notes=() if symbols else ("The paper defines no threshold in this regime.",),
        regime=regime,
        formulas=formulas | series if symbolic else None,
        **(numbers if given else formulas),  # type: ignore[arg-type]
    )


def _formula(symbol: Expr) -> Formula:
    """A threshold in n, a and τ alone, but typeset in terms of earlier ones as the paper does, to fit a page."""
    return replace(Formula.of(paper.unfolded(symbol)), latex=Formula.of(paper.DEFINITIONS[symbol]).latex)


def theorem_ranges(n: int, a: Fraction, budget: Budget) -> Iterable[Range]:
    """Yield the ranges of τ in order, each with the law that the corrected theorems state, if they state one."""
    for cell in cells(n, a, budget.check):
        claim, closed = cell.claims.get(Subject.SET), cell.lower == cell.upper
        law, source = None, "no theorem"
        if claim:
            law = Law.from_mapping(values(claim.corrected, claim.subject, cell.point))
            source = f"{claim.name} (corrected)" if claim.is_wrong_at(cell.point) else claim.name
        yield Range(
            lower=cell.lower, upper=cell.upper, lower_closed=closed, upper_closed=closed, law=law, source=source
        )


def joined(ranges: Iterable[Range]) -> tuple[Range, ...]:
    """Return a partition, which is given in order, with neighbours that have one law merged."""
    rows: list[Range] = []
    for row in ranges:
        if rows and rows[-1].law == row.law:
            source = rows[-1].source
            if row.source not in source.split(", "):
                source += f", {row.source}"
            rows[-1] = replace(rows[-1], upper=row.upper, upper_closed=row.upper_closed, source=source)
        else:
            rows.append(row)
    return tuple(rows)
