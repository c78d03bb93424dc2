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
from exactepi.results.sis.numbers import Numbers
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.intervals import Interval
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, span

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHOWN_STEPS = 50  # Of the law of the time, in the formats for reading.
MARKED_STEPS = 30  # A curve with fewer steps has a dot at each.


@record
class Reproduction(Numbers):
    """The expected transmissions by a patient zero, the one person sick at first, before they first heal.

    Attributes
    ----------
    r0 : Fraction, Enclosure or Formula
        R0, with patient zero drawn uniformly. It is a formula if one was asked for with no β or δ.
    r_star : Fraction, Enclosure or Formula
        R*, with patient zero drawn in proportion to degree.
    method : str
        The weakest method that was used.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.SISGame("path:2", beta="1/2", delta=1, c1=0, c2=0).reproduction().r0
    Fraction(1, 2)
    """

    _CAPTION = "The reproduction numbers"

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

    _CAPTION = "The time to eradication"

    expected_time: Quantity | Formula
    eradicated: Quantity | None = None
    law: Law | None = None
    method: str

    def _names(self) -> dict[str, str]:
        return words.ROW_NAMES | {"eradicated": "chance of eradication by the last step"}

    def _tables(self) -> list[Table]:
        if self.law is None:
            return super()._tables()
        rows: list[Row] = [(entry.outcome, entry.probability) for entry in self.law.entries]
        if self.law.unlisted != 0:
            rows.append((f"over {self.input['steps']}", self.law.unlisted))
        title, headers = "The law of the time to eradication", ("steps", "probability")
        law = Table(title, headers, rows, main=True, extra=True, shown=SHOWN_STEPS, name="law")
        return [*super()._tables(), law]

    def _draw(self, figure: "Figure") -> None:
        if self.law is None:
            raise InputError("the survival curve needs the law of the time: give --steps")
        steps, axes = range(self.input["steps"] + 1), figure.subplots()
        # From the last step back, so that a small chance of lasting keeps its figures.
        chances = [self.law.unlisted, *(self.law[step] if step in self.law else Fraction(0) for step in steps[:0:-1])]
        lasting = list(accumulate(map(float, chances)))[::-1]
        axes.step(steps, lasting, where="post", color=BLUE, marker="." if len(steps) < MARKED_STEPS else "")
        if not isinstance(self.expected_time, Formula) and span(self.expected_time)[1] <= steps[-1]:
            axes.axvline(float(self.expected_time), color=GREY, linestyle=":", label="expected time")
            axes.legend()
        axes.set(xlabel="step", ylabel=f"probability that someone is still sick ({kind_of(chances)})", ylim=(0, 1.02))
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)


@dataclass(frozen=True, kw_only=True)
class EmpathyRange(Interval):
    """A range of the empathy c2, in which R0 and R* are constant.

    Attributes
    ----------
    r0 : Fraction or Enclosure
        R0 in this range.
    r_star : Fraction or Enclosure
        R* in this range.
    """

    r0: Quantity
    r_star: Quantity


@record
class Empathy(Numbers):
    """R0 and R* as step functions of the empathy c2. Above a critical empathy, the number is always below 1.

    Attributes
    ----------
    rows : tuple of EmpathyRange
        The ranges of c2, in order.
    critical_empathy_r0 : Fraction or Enclosure
        The true critical empathy for R0.
    critical_empathy_theorem_1 : Fraction or None
        That of the paper's bound on R0. This and the paper's other values are None if people differ.
    critical_empathy_equation_3 : Fraction, Enclosure or None
        The paper's closed form for it.
    critical_empathy_r_star : Fraction or Enclosure
        The true critical empathy for R*.
    critical_empathy_theorem_2 : Fraction or None
        That of the paper's bound on R*.
    critical_empathy_equation_6 : Fraction, Enclosure or None
        The paper's closed form for it.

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
        rows = [(row, row.r0, row.r_star) for row in self.rows]
        steps = Table("Reproduction numbers", ("c2", "R0", "R*"), rows, name="steps")
        return [steps, self._numbers_table("Critical empathies", words.ROW_NAMES)]

    def _draw(self, figure: "Figure") -> None:
        figure.set_size_inches(8, 3.8)
        printed = self.critical_empathy_equation_3, self.critical_empathy_equation_6
        right = 1.1 * max(float(self.rows[-1].lower), *(float(x) for x in printed if x is not None), self._largest_c0())
        panels = zip(figure.subplots(1, 2, sharey=True), ("r0", "r_star"), printed, strict=True)
        for axes, key, closed_form in panels:
            values = [getattr(row, key) for row in self.rows]
            for row, value in zip(self.rows, values, strict=True):
                _draw_step(axes, row, float(value), right)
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


def _draw_step(axes: "Axes", row: EmpathyRange, value: float, right: float) -> None:
    """Draw one level of a step function, with a filled dot at a closed end and a hollow one at an open end."""
    ends = float(row.lower), right if row.upper is None else float(row.upper)
    axes.plot(ends, [value, value], color=BLUE)
    for x, closed in zip(ends, (row.lower_closed, row.upper_closed), strict=True):
        if x < right:
            fill, layer = (BLUE, 4) if closed else ("white", 3)
            axes.plot(x, value, "o", markersize=4, color=BLUE, mfc=fill, zorder=layer)
