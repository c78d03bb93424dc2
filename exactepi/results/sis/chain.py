"""The chain's long-run numbers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from exactepi.output.charts import kind_of
from exactepi.output.figures import BLUE, GREY, ORANGE
from exactepi.output.tables import Table
from exactepi.results.base import record
from exactepi.results.sis.numbers import NAMES, Numbers
from exactepi.values.formulas import Formula
from exactepi.values.intervals import Interval
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@record
class Reproduction(Numbers):
    """With `symbolic` and no β or δ, each number is its formula."""

    r0: Quantity | Formula
    r_star: Quantity | Formula
    method: str


@record
class Eradication(Numbers):
    """With `symbolic` and no β or δ, the time is its formula. At β = δ = 1 it may be the formula ∞."""

    expected_time: Quantity | Formula
    method: str


@dataclass(frozen=True, kw_only=True)
class EmpathyRange(Interval):
    r0: Quantity
    r_star: Quantity


@record
class Empathy(Numbers):
    """R0 and R* as step functions of c2. Above a critical empathy, the number is always below 1."""

    rows: tuple[EmpathyRange, ...]
    critical_empathy_r0: Quantity
    critical_empathy_theorem_1: Quantity
    critical_empathy_equation_3: Quantity
    critical_empathy_r_star: Quantity
    critical_empathy_theorem_2: Quantity
    critical_empathy_equation_6: Quantity

    def _tables(self) -> list[Table]:
        steps = Table("Reproduction numbers", ("c2", "R0", "R*"), [(row, row.r0, row.r_star) for row in self.rows])
        return [steps, self._numbers_table("Critical empathies", NAMES)]

    def _draw(self, figure: "Figure") -> None:
        figure.set_size_inches(8, 3.8)
        printed = self.critical_empathy_equation_3, self.critical_empathy_equation_6
        right = 1.1 * max(float(self.rows[-1].lower), float(self.input["c0"]), *map(float, printed))
        panels = zip(figure.subplots(1, 2, sharey=True), ("r0", "r_star"), ("R0", "R*"), printed, strict=True)
        for axes, key, name, closed_form in panels:
            values = [getattr(row, key) for row in self.rows]
            for row, value in zip(self.rows, values, strict=True):
                ends = float(row.lower), right if row.upper is None else float(row.upper)
                axes.plot(ends, [float(value)] * 2, color=BLUE)
                for x, closed in zip(ends, (row.lower_closed, row.upper_closed), strict=True):
                    if x < right:
                        axes.plot(
                            x,
                            float(value),
                            "o",
                            markersize=4,
                            color=BLUE,
                            mfc=BLUE if closed else "white",
                            zorder=3 + closed,
                        )
            axes.axhline(1, color=GREY, linewidth=0.8)
            true = getattr(self, f"critical_empathy_{key}")
            axes.axvline(float(true), color="black", linestyle=":", label="true critical empathy")
            axes.axvline(float(closed_form), color=ORANGE, linestyle="--", label="the paper's Equation 3 or 6")
            axes.set(xlabel="empathy c2", ylabel=f"{name} ({kind_of(values)})", xlim=(-0.02 * right, right))
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
