"""Derived laws as plain records of formulas."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy

from exactepi.derivation.to_sympy import symbol
from exactepi.values.formulas import Formula

_M = symbol("m")


class _ByThreshold(dict[str, Any]):
    """Values by a threshold's name. Programs for release 0.2 know the η₁ of `a1` as "eta"."""

    def __missing__(self, name: str) -> Any:
        if name == "eta" and "eta_1" in self:
            return self["eta_1"]
        raise KeyError(name)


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
    moment : Formula or None
        The mean or the variance of the number infected, if that was asked for and the case is not left open.

    Examples
    --------
    >>> import exactepi
    >>> [str(case.when) for case in exactepi.derive(a=1).regimes[-1].law]
    ['n >= 3', 'n = 2']
    """

    when: Formula
    rows: tuple[Row, ...]
    moment: Formula | None = None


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
        All of them hold in the regime. Where given values merge regimes, one may be an "or".
    thresholds : dict of str to Formula
        Each in terms of the parameters and of those before it.
    law : tuple of Case
    series : dict of str to Formula or None
        The sum that a threshold is the closed form of.
    values : dict of str to Fraction or None
        Of the thresholds, if a whole point was given.
    reasoning : tuple of ReasoningStep
        The tree of cases, if it was asked for.
    theorems : tuple of str or None
        The names of the paper's theorems whose hypotheses meet the regime. None in a result saved by release 0.2.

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
    theorems: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        for name in "thresholds", "series", "values":
            if (by_name := getattr(self, name)) is not None:
                object.__setattr__(self, name, _ByThreshold(by_name))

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
        """Each threshold's expression. They are kept, since SymPy is slow to build a minimum of symbols."""
        return {symbol(name): formula.expression for name, formula in self.thresholds.items()}
