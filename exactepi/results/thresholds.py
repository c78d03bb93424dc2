"""The paper's thresholds."""

from dataclasses import replace

from exactepi.output.render import FORMATS, Format, render
from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.results.notation import written
from exactepi.theory.karmakar import thresholds as paper
from exactepi.values.formulas import Formula
from exactepi.values.numbers import choice, read_digits
from exactepi.values.quantities import Quantity

_IN_LETTERS = {name: paper.DEFINITIONS[symbol] for name, symbol in paper.SYMBOLS.items()} | {
    "eta_series": paper.ETA_SERIES
}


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

    def render(self, format: Format = "text", *, digits: int | str | None = None) -> str:
        """As `Result.render`. CSV and JSON, which programs read, give each formula in n, a and τ alone.

        Parameters
        ----------
        format : {"text", "json", "csv", "latex", "markdown"}
        digits : int, optional
            The significant digits of decimals.

        Returns
        -------
        str

        Examples
        --------
        >>> import exactepi
        >>> "min(alpha + 1, floor(tau*(n - 1)) + 1)" in exactepi.thresholds(symbolic=True).render()
        True
        """
        if choice(format, "format", FORMATS) == "csv":
            return render(self._heading(), self._tables(in_letters=False), "csv", read_digits(digits))
        return super().render(format, digits=digits)

    def _tables(self, in_letters: bool = True) -> list[Table]:
        tables = [self._numbers_table(f"Thresholds in the regime {self.regime}")] if self.regime else []
        rows = [
            (name, replace(f, text=written(_IN_LETTERS[name]).text) if in_letters and name in _IN_LETTERS else f)
            for name, f in (self.formulas or {}).items()
        ]
        return [*tables, Table("Formulas", ("quantity", "formula"), rows)] if rows else tables
