"""Derived laws as plain records of formulas, and their values at a point."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy

from exactepi.derivation.to_sympy import symbol
from exactepi.values.errors import BudgetError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Entry, Law
from exactepi.values.numbers import whole, within

MAX_AGENTS = 10**18
MAX_OUTCOMES = 1_000_000
MAX_LISTED = 5_000_000  # outcomes times agents, in a law of sets or profiles
_M = symbol("m")


@dataclass(frozen=True)
class Row:
    """One line of a law by cases.

    Attributes
    ----------
    first, last : Formula
        The line is about each whole number m from `first` to `last`, of which there may be none.
    probability : Formula
        Of the size m, of each one set of m agents that holds agent 1, or of each one profile in which agent 1 and
        m − 1 others play 1.

    Examples
    --------
    >>> import exactepi
    >>> row = exactepi.derive(a=0).regimes[0].law[0].rows[1]
    >>> print(row.first, row.last, row.probability)
    2 alpha 1/n
    """

    first: Formula
    last: Formula
    probability: Formula


@dataclass(frozen=True)
class Case:
    """A part of a regime with one table of formulas.

    Attributes
    ----------
    when : Formula
        Its condition. The cases of a regime cover it, and do not overlap.
    rows : tuple of Row
        They do not overlap, and other outcomes have probability 0. There are none if the case is left open.

    Examples
    --------
    >>> import exactepi
    >>> [str(case.when) for case in exactepi.derive(a=1).regimes[-1].law]
    ['n >= 3', 'n = 2']
    """

    when: Formula
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class ReasoningStep:
    """A line of the reasoning.

    Attributes
    ----------
    depth : int
        How many conditions stand above it in the tree.
    text : str
        What happens, with ``{}`` in the place of each formula.
    formulas : tuple of Formula

    Examples
    --------
    >>> import exactepi
    >>> exactepi.derive(a=0, reasoning=True).regimes[0].reasoning[0].text
    'Until agent 1 first moves, nobody is infected and each mover goes to 1.'
    """

    depth: int
    text: str
    formulas: tuple[Formula, ...] = ()


@dataclass(frozen=True)
class Regime:
    """A theorem: hypotheses, thresholds, and a law by cases.

    Every formula is in SymPy's plain symbols, which `Derivation.symbols` lists.

    Attributes
    ----------
    hypotheses : tuple of Formula
        All of them hold in the regime.
    thresholds : dict of str to Formula
        Each in terms of the parameters and of those before it.
    law : tuple of Case
    series : dict of str to Formula or None
        The sum that a threshold is the closed form of.
    values : dict of str to Fraction or None
        Of the thresholds, if a whole point was given.
    reasoning : tuple of Step
        The tree of cases, if it was asked for.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.derive(a=0).regimes[0].thresholds["alpha"].expression
    Min(n, ceiling(1/tau))
    """

    hypotheses: tuple[Formula, ...]
    thresholds: dict[str, Formula]
    law: tuple[Case, ...]
    series: dict[str, Formula] | None = None
    values: dict[str, Fraction] | None = None
    reasoning: tuple[ReasoningStep, ...] = ()

    def unfolded(self, formula: Formula | sympy.Basic) -> sympy.Basic:
        """A formula with each threshold replaced by its definition.

        Parameters
        ----------
        formula : Formula or SymPy expression

        Returns
        -------
        sympy.Basic
            In the parameters and m alone.

        Examples
        --------
        >>> import exactepi
        >>> regime = exactepi.derive(a=0).regimes[0]
        >>> regime.unfolded(regime.law[0].rows[0].probability)
        (n - Min(n, ceiling(1/tau)) + 1)/n
        """
        expression = formula.expression if isinstance(formula, Formula) else formula
        for letter, definition in reversed(self._definitions.items()):
            expression = expression.xreplace({letter: definition})
        return expression

    def probability(self) -> sympy.Expr:
        """The whole law as one expression, which is `nan` where the law is left open.

        Returns
        -------
        sympy.Expr
            In m, the parameters and the thresholds. It means nothing outside the hypotheses.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.derive(a=0).regimes[0].probability()
        Piecewise(((-alpha + n + 1)/n, Eq(m, 1)), (1/n, (alpha >= m) & (m >= 2)), (0, True))
        """
        branches = []
        for case in self.law:
            for row in case.rows:
                first, last = row.first.expression, row.last.expression
                within = sympy.Eq(_M, first) if first == last else sympy.And(first <= _M, last >= _M)
                branches.append((row.probability.expression, sympy.And(case.when.expression, within)))
            if not case.rows:
                branches.append((sympy.nan, case.when.expression))
        return sympy.Piecewise(*branches, (0, True))

    @cached_property
    def _definitions(self) -> dict[sympy.Symbol, sympy.Expr]:
        """Kept, since SymPy is slow to build a minimum of symbols."""
        return {symbol(name): formula.expression for name, formula in self.thresholds.items()}


@dataclass(frozen=True)
class Place:
    """A point, with the values of its regime's thresholds."""

    values: dict[sympy.Symbol, sympy.Expr]
    case: Case

    def number(self, expression: sympy.Basic, size: int = 0) -> Fraction:
        value = expression.xreplace({**self.values, _M: sympy.Integer(size)}).doit()
        return Fraction(int(value.p), int(value.q))


def read_point(n: object, a: object, tau: object, a1: object) -> dict[str, Fraction]:
    """Those that are given as numbers."""
    point = {} if n is None else {"n": Fraction(whole(n, "n", 2, MAX_AGENTS))}
    for name, value, interval in ("a", a, "[0, 1]"), ("tau", tau, "(0, 1]"), ("a1", a1, "[0, 1]"):
        if value is not None and not (name == "a1" and str(value).strip() == "a1"):
            point[name] = within(value, name, interval)
    return point


def locate(regimes: tuple[Regime, ...], point: Mapping[str, Fraction]) -> Place | None:
    """None where the law is left open."""
    values = {symbol(name): sympy.Rational(value.numerator, value.denominator) for name, value in point.items()}
    for regime in regimes:
        if all(each.expression.xreplace(values) for each in regime.hypotheses):
            for letter, definition in regime._definitions.items():
                values[letter] = definition.xreplace(values)
            case = next((case for case in regime.law if case.when.expression.xreplace(values)), None)
            return Place(values, case) if case and case.rows else None
    return None


def masses(place: Place, of: str) -> list[tuple[range, Fraction]]:
    """Ranges of m, each with the total probability of the outcomes at any one m in it."""
    found = []
    for row in place.case.rows:
        sizes = range(int(place.number(row.first.expression)), int(place.number(row.last.expression)) + 1)
        mass = row.probability.expression
        if of != "size":
            # Written as the row writes it, so that the two cancel and neither is computed.
            mass *= next(iter(mass.atoms(sympy.binomial)), sympy.binomial(place.values[symbol("n")] - 1, _M - 1))
        if sizes and (value := place.number(mass, sizes[0])):  # It is the same throughout a row.
            found.append((sizes, value))
    return found


def law_at(place: Place, of: str, limit_action: Formula | None) -> Law:
    n, ranges = int(place.values[symbol("n")]), masses(place, of)
    outcomes = sum(len(sizes) for sizes, _ in ranges)
    if outcomes > MAX_OUTCOMES:
        raise BudgetError(f"this law has {outcomes:,} outcomes, and at most {MAX_OUTCOMES:,} are listed")
    by_size = [(size, mass) for sizes, mass in ranges for size in sizes]
    if of == "size":
        return Law(tuple(Entry(size, mass) for size, mass in by_size))
    if outcomes * n > MAX_LISTED:
        raise BudgetError(f"listing these outcomes would take more than {MAX_LISTED:,} entries; try --of size")
    agents = tuple(range(1, n + 1))
    action = limit_action and limit_action.expression

    def outcome(size: int) -> tuple[int | Fraction, ...]:
        if action is None:
            return agents[:size]
        return (*[Fraction(1)] * size, *([place.number(action, size)] * (n - size) if size < n else ()))

    entries = tuple(Entry(outcome(size), mass, math.comb(n - 1, size - 1)) for size, mass in by_size)
    return Law(entries, of, agents=agents, interchangeable=(agents[1:],) if n > 2 else ())
