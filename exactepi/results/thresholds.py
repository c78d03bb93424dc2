"""The paper's thresholds."""

from dataclasses import replace

from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.results.notation import written
from exactepi.theory.karmakar import thresholds as paper
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity

_IN_LETTERS = {name: paper.DEFINITIONS[symbol] for name, symbol in paper.SYMBOLS.items()} | {
    "eta_series": paper.ETA_SERIES
}


def _for_reading(name: str, formula: Formula) -> Formula:
    """A threshold's formula, written in terms of the other thresholds. Its expression stays in n, a and τ."""
    if name not in _IN_LETTERS:
        return formula
    short = written(_IN_LETTERS[name])
    # A sum keeps its full size although it stands in a fraction.
    return replace(formula, text=short.text, latex=short.latex.replace(r"\sum", r"\displaystyle\sum"))


@record
class Thresholds(Result):
    """What `thresholds` returns.

    Attributes
    ----------
    regime : str or None
        The paper's regime at the point, if one was given.
    alpha, beta, alpha_hat, beta_hat, alpha_tilde, alpha_bar, beta_tilde, beta_bar, eta, eta_corrected
        The exact value of each threshold that this regime defines, and None for the others. With no point given, each
        is its formula.
    formulas : dict of str to Formula or None
        In n, a and τ alone. They are shown in terms of one another, as the paper writes them.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.thresholds(n=5, a="0.35", tau="0.255").eta
    Fraction(6, 125)
    """

    regime: str | None = None
    alpha: Quantity | Formula | None = None
    beta: Quantity | Formula | None = None
    alpha_hat: Quantity | Formula | None = None
    beta_hat: Quantity | Formula | None = None
    alpha_tilde: Quantity | Formula | None = None
    alpha_bar: Quantity | Formula | None = None
    beta_tilde: Quantity | Formula | None = None
    beta_bar: Quantity | Formula | None = None
    eta: Quantity | Formula | None = None
    eta_corrected: Quantity | Formula | None = None
    formulas: dict[str, Formula] | None = None

    def _tables(self) -> list[Table]:
        """The tables for programs, with each formula in n, a and τ alone."""
        return self._with(self.formulas or {})

    def _shown_tables(self) -> list[Table]:
        """The tables for reading, with the formulas in terms of one another."""
        return self._with({name: _for_reading(name, formula) for name, formula in (self.formulas or {}).items()})

    def _all_tables(self) -> list[Table]:
        return self._shown_tables()

    def _with(self, formulas: dict[str, Formula]) -> list[Table]:
        tables = [self._numbers_table(f"Thresholds in the regime {self.regime}")] if self.regime else []
        return [*tables, Table("Formulas", ("quantity", "formula"), list(formulas.items()))] if formulas else tables
