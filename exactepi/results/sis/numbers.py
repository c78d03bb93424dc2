"""Results that are a few named numbers."""

from dataclasses import replace
from typing import ClassVar

from exactepi.output.tables import Table
from exactepi.output.words import ROW_NAMES
from exactepi.results.base import Result, record
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity


@record
class Numbers(Result):
    """A few named quantities.

    Attributes
    ----------
    formulas : dict of str to Formula, or None
        With ``symbolic``, the formula for each quantity that has one.
    """

    _CAPTION: ClassVar[str]  # What a paper would call the table of the quantities.

    formulas: dict[str, Formula] | None = None

    def _names(self) -> dict[str, str]:
        return ROW_NAMES

    def _tables(self) -> list[Table]:
        shown, method = self._numbers(), getattr(self, "method", None)
        if not shown:
            return [Table("", ("note",), [(note,) for note in self.notes])]
        tables = [
            replace(self._numbers_table(f"Method: {method}" if method else "", self._names()), caption=self._CAPTION)
        ]
        formulas = [
            (ROW_NAMES[name], formula)
            for name, formula in (self.formulas or {}).items()
            if not isinstance(shown.get(name), Formula)
        ]
        if formulas:
            tables.append(Table("Formulas", ("quantity", "formula"), formulas, caption=f"{self._CAPTION}, in symbols"))
        return tables


@record
class Bounds(Numbers):
    """The paper's bounds and thresholds. One is None if it needs a value that is not given, or that differs.

    Attributes
    ----------
    r0_bound : Fraction, Enclosure or None
        Theorem 1's bound on R0.
    r_star_bound : Fraction, Enclosure or None
        Theorem 2's bound on R*.
    corollary_1 : Fraction, Enclosure or None
        The closed form of the bound on R0, for a power law with exponent 2. It is false.
    equation_2 : Fraction, Enclosure or None
        Corollary 1 for large n, which is false too.
    corollary_2 : Fraction, Enclosure or None
        The closed form of the bound on R*, for that power law.
    anarchy_bound : Fraction or None
        Proposition 1's bound on the price of anarchy, which is false.
    spectral_threshold : Fraction, Enclosure or None
        βλ/δ, where λ is the network's largest eigenvalue. It is a mean-field approximation.
    homogeneous_threshold : Fraction or None
        βn/δ, the same if everyone met everyone.
    critical_empathy_theorem_1 : Fraction, Enclosure or None
        The c2 above which Theorem 1's bound is below 1.
    critical_empathy_equation_3 : Fraction, Enclosure or None
        The paper's closed form for that.
    critical_empathy_theorem_2 : Fraction, Enclosure or None
        The c2 above which Theorem 2's bound is below 1.
    critical_empathy_equation_6 : Fraction, Enclosure or None
        The paper's closed form for that.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.SISGame(n=5, beta="0.1", delta="0.2").bounds().spectral_threshold
    Fraction(2, 1)
    """

    _CAPTION = "The paper’s bounds and thresholds"

    r0_bound: Quantity | None
    r_star_bound: Quantity | None
    corollary_1: Quantity | None = None
    equation_2: Quantity | None = None
    corollary_2: Quantity | None = None
    anarchy_bound: Quantity | None = None
    spectral_threshold: Quantity | None
    homogeneous_threshold: Quantity | None
    critical_empathy_theorem_1: Quantity | None = None
    critical_empathy_equation_3: Quantity | None = None
    critical_empathy_theorem_2: Quantity | None = None
    critical_empathy_equation_6: Quantity | None = None
