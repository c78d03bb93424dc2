"""The paper's thresholds."""

from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity


@record
class Thresholds(Result):
    """Those defined in this regime; the others are None. With no point given, each is its formula."""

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
        tables = [self._numbers_table(f"Thresholds in the regime {self.regime}")] if self.regime else []
        return tables + (
            [Table("Formulas", ("quantity", "formula"), [*self.formulas.items()])] if self.formulas else []
        )
