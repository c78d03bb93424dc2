"""The chain's long-run numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING

from exactepi.output import words
from exactepi.output.charts import kind_of
from exactepi.output.figures import BLUE, GREY, ORANGE
from exactepi.output.tables import Row, Table
from exactepi.results.base import record
from exactepi.results.sis.numbers import NAMES, Numbers
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.intervals import Interval
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, span

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@record
class Reproduction(Numbers):
    """The expected transmissions by a patient zero, the one person sick at first, before they first heal.

    Attributes
    ----------
    r0 : Fraction, Enclosure or Formula
        With patient zero drawn uniformly. It is a formula if one was asked for with no β or δ.
    r_star : Fraction, Enclosure or Formula
        With patient zero drawn in proportion to degree.
    method : str
        The weakest method that was used.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.SISGame("path:2", beta="1/2", delta=1, c1=0, c2=0).reproduction().r0
    Fraction(1, 2)
    """

    r0: Quantity | Formula
    r_star: Quantity | Formula
    method: str


@record
class Eradication(Numbers):
    """The number of steps until nobody is sick. With a law, its plot is the survival curve.

    Attributes
    ----------
    expected_time : Fraction, Enclosure or Formula
        The mean. It is a formula if one was asked for with no β or δ, and may be ∞ if someone has β = δ = 1.
    eradicated : Fraction, Enclosure or None
        With ``steps``, the probability that the time is at most that.
    law : Law or None
        With ``steps``, the law of the time up to that step. Its ``unlisted`` is the probability of the rest.
    method : str
        The weakest method that was used.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.SISGame("path:2", beta=0, delta="1/2", c1=0, c2=0).eradication(steps=3).eradicated
    Fraction(7, 8)
    """

    expected_time: Quantity | Formula
    eradicated: Quantity | None = None
    law: Law | None = None
    method: str

    def _names(self) -> dict[str, str]:
        return NAMES | {"eradicated": "chance of eradication by the last step"}

    def _tables(self) -> list[Table]:
        if self.law is None:
            return super()._tables()
        rows: list[Row] = [(entry.outcome, entry.probability) for entry in self.law.entries]
        if self.law.unlisted != 0:
            rows.append((f"over {self.input['steps']}", self.law.unlisted))
        law = Table(
            "The law of the time to eradication", ("steps", "probability"), rows, main=True, extra=True, shown=50
        )
        return [*super()._tables(), law]

    def _draw(self, figure: "Figure") -> None:
        if self.law is None:
            raise InputError("the survival curve needs the law of the time: give --steps")
        steps, axes = range(self.input["steps"] + 1), figure.subplots()
        # From the last step back, so that a small chance of lasting keeps its figures.
        chances = [self.law.unlisted, *(self.law[step] if step in self.law else Fraction(0) for step in steps[:0:-1])]
        lasting = list(accumulate(map(float, chances)))[::-1]
        axes.step(steps, lasting, where="post", color=BLUE, marker="." if len(steps) < 30 else "")
        if not isinstance(self.expected_time, Formula) and span(self.expected_time)[1] <= steps[-1]:
            axes.axvline(float(self.expected_time), color=GREY, linestyle=":", label="expected time")
            axes.legend()
        axes.set(xlabel="step", ylabel=f"probability that someone is still sick ({kind_of(chances)})", ylim=(0, 1.02))
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)


@dataclass(frozen=True, kw_only=True)
class EmpathyRange(Interval):
    """A range of the empathy c2, in which `r0` and `r_star` are R0 and R*."""

    r0: Quantity
    r_star: Quantity


@record
class Empathy(Numbers):
    """R0 and R* as step functions of the empathy c2. Above a critical empathy, the number is always below 1.

    Attributes
    ----------
    rows : tuple of EmpathyRange
        The ranges of c2, in order.
    critical_empathy_r0, critical_empathy_r_star : Fraction or Enclosure
        The true critical empathies.
    critical_empathy_theorem_1, critical_empathy_theorem_2 : Fraction or None
        Those of the paper's bounds on R0 and R*. None if people differ.
    critical_empathy_equation_3, critical_empathy_equation_6 : Fraction, Enclosure or None
        The paper's closed forms for them. None if people differ.

    Examples
    --------
    >>> import exactepi
    >>> rows = exactepi.SISGame("star:4", beta="0.4", delta="0.2", c1="0.4").empathy().rows
    >>> [str(row.lower) for row in rows]
    ['0', '1/3', '1/2', '1']
    """

    rows: tuple[EmpathyRange, ...]
    critical_empathy_r0: Quantity
    critical_empathy_theorem_1: Quantity | None = None
    critical_empathy_equation_3: Quantity | None = None
    critical_empathy_r_star: Quantity
    critical_empathy_theorem_2: Quantity | None = None
    critical_empathy_equation_6: Quantity | None = None

    def _tables(self) -> list[Table]:
        steps = Table("Reproduction numbers", ("c2", "R0", "R*"), [(row, row.r0, row.r_star) for row in self.rows])
        return [steps, self._numbers_table("Critical empathies", NAMES)]

    def _draw(self, figure: "Figure") -> None:
        figure.set_size_inches(8, 3.8)
        printed = self.critical_empathy_equation_3, self.critical_empathy_equation_6
        right = 1.1 * max(float(self.rows[-1].lower), *(float(x) for x in printed if x is not None), self._largest_c0())
        panels = zip(figure.subplots(1, 2, sharey=True), ("r0", "r_star"), printed, strict=True)
        for axes, key, closed_form in panels:
            values = [getattr(row, key) for row in self.rows]
            for row, value in zip(self.rows, values, strict=True):
                ends = float(row.lower), right if row.upper is None else float(row.upper)
                axes.plot(ends, [float(value)] * 2, color=BLUE)
                for x, closed in zip(ends, (row.lower_closed, row.upper_closed), strict=True):
                    if x < right:
                        fill, layer = (BLUE, 4) if closed else ("white", 3)
                        axes.plot(x, float(value), "o", markersize=4, color=BLUE, mfc=fill, zorder=layer)
            axes.axhline(1, color=GREY, linewidth=0.8)
            true = getattr(self, f"critical_empathy_{key}")
            axes.axvline(float(true), color="black", linestyle=":", label="true critical empathy")
            if closed_form is not None:
                axes.axvline(float(closed_form), color=ORANGE, linestyle="--", label="the paper's Equation 3 or 6")
            axes.set(
                xlabel=words.axis("c2"), ylabel=f"{words.axis(key)} ({kind_of(values)})", xlim=(-0.02 * right, right)
            )
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)

    def _largest_c0(self) -> float:
        c0 = self.input["c0"]
        return float(max(c0.values()) if isinstance(c0, Mapping) else c0)
