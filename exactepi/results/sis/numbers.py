"""Results that are a few named numbers."""

from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity

NAMES = {
    "r0": "R0",
    "r_star": "R*",
    "expected_time": "expected time to eradication",
    "optimum": "optimal welfare",
    "worst": "worst equilibrium's welfare",
    "best": "best equilibrium's welfare",
    "price_of_anarchy": "price of anarchy",
    "price_of_stability": "price of stability",
    "r0_bound": "bound on R0 (Theorem 1)",
    "r_star_bound": "bound on R* (Theorem 2)",
    "corollary_1": "Corollary 1, as printed (false)",
    "equation_2": "Equation 2, as printed (false)",
    "corollary_2": "Corollary 2",
    "anarchy_bound": "Proposition 1, as printed (false)",
    "spectral_threshold": "βλ/δ (a mean-field approximation)",
    "homogeneous_threshold": "βn/δ (homogeneous mixing)",
    "critical_empathy_r0": "true critical empathy for R0",
    "critical_empathy_r_star": "true critical empathy for R*",
    "critical_empathy_theorem_1": "critical empathy for R0, from Theorem 1",
    "critical_empathy_theorem_2": "critical empathy for R*, from Theorem 2",
    "critical_empathy_equation_3": "critical empathy for R0, Equation 3 as printed",
    "critical_empathy_equation_6": "critical empathy for R*, Equation 6",
    "eradicated": "share of runs eradicated",
    "prevalence": "share sick at the last step",
    "mean_time": "mean time, counting the steps run if not eradicated",
}


@record
class Numbers(Result):
    """A few named quantities.

    Attributes
    ----------
    formulas : dict of str to Formula, or None
        With ``symbolic``, the formula for each quantity that has one.
    """

    formulas: dict[str, Formula] | None = None

    def _names(self) -> dict[str, str]:
        return NAMES

    def _tables(self) -> list[Table]:
        method = getattr(self, "method", None)
        table = self._numbers_table(f"Method: {method}" if method else "", self._names())
        shown = self._numbers()
        if not shown:
            return [Table("", ("note",), [(note,) for note in self.notes])]
        formulas = [(NAMES[k], f) for k, f in (self.formulas or {}).items() if not isinstance(shown.get(k), Formula)]
        return [table, Table("Formulas", ("quantity", "formula"), formulas)] if formulas else [table]


@record
class Bounds(Numbers):
    """The paper's bounds and thresholds. One is None if it needs a value that is not given, or that differs.

    Attributes
    ----------
    r0_bound, r_star_bound
        Theorems 1 and 2.
    corollary_1, equation_2, corollary_2
        Their closed forms for a power law with exponent 2. The first two are false.
    anarchy_bound
        Proposition 1, which is false.
    spectral_threshold
        βλ/δ, where λ is the network's largest eigenvalue: a mean-field approximation.
    homogeneous_threshold
        βn/δ.
    critical_empathy_theorem_1, critical_empathy_theorem_2
        The c2 above which that theorem's bound is below 1.
    critical_empathy_equation_3, critical_empathy_equation_6
        The paper's closed forms for those.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.SISGame(n=5, beta="0.1", delta="0.2").bounds().spectral_threshold
    Fraction(2, 1)
    """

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
