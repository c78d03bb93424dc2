"""Results for the SIS empathy game."""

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
    """A few named quantities, and with `symbolic` their formulas."""

    formulas: dict[str, Formula] | None = None

    def _tables(self) -> list[Table]:
        method = getattr(self, "method", None)
        table = self._numbers_table(f"Method: {method}" if method else "", NAMES)
        shown = self._numbers()
        formulas = [(NAMES[k], f) for k, f in (self.formulas or {}).items() if not isinstance(shown.get(k), Formula)]
        return [table] + [Table("Formulas", ("quantity", "formula"), formulas)] * bool(formulas)


@record
class Bounds(Numbers):
    """The paper's bounds and thresholds. Those that need something not given are None."""

    r0_bound: Quantity | None
    r_star_bound: Quantity | None
    corollary_1: Quantity | None = None
    equation_2: Quantity | None = None
    corollary_2: Quantity | None = None
    anarchy_bound: Quantity | None = None
    spectral_threshold: Quantity | None
    homogeneous_threshold: Quantity
    critical_empathy_theorem_1: Quantity
    critical_empathy_equation_3: Quantity
    critical_empathy_theorem_2: Quantity
    critical_empathy_equation_6: Quantity
