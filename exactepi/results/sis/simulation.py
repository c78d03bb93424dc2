"""Estimates from random runs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from exactepi.output.charts import draw_law, named_bars
from exactepi.output.diagrams import draw_risk
from exactepi.output.figures import BLUE, VERMILION
from exactepi.output.tables import Table, law_table
from exactepi.output.words import ROW_NAMES
from exactepi.results.base import record
from exactepi.results.sis.chain import MARKED_STEPS
from exactepi.results.sis.numbers import Numbers
from exactepi.values.labels import ByLabel
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, span

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHOWN = 25  # Rows of a long table, in the formats that people read.


@dataclass(frozen=True)
class Step:
    """One step of one random run.

    Attributes
    ----------
    step : int
        Its number, from 0.
    sick : int
        How many are sick.
    social : int
        How many socialise.
    welfare : Fraction
        The sum of the payoffs.
    """

    step: int
    sick: int
    social: int
    welfare: Quantity


@dataclass(frozen=True)
class Moment:
    """One step of all the runs.

    Attributes
    ----------
    step : int
        Its number, from 0.
    prevalence : Estimate
        The expected share of people who are sick. At step 0 it is known exactly.
    """

    step: int
    prevalence: Quantity


@record
class Simulation(Numbers):
    """Estimates from random runs of the SIS game, each with its 95 % interval.

    Attributes
    ----------
    eradicated : Estimate
        The chance that nobody is sick at the last step.
    mean_time : Estimate
        The mean of the time to eradication or the number of steps, whichever is less.
    prevalence : Estimate
        The expected share of people who are sick at the last step.
    r0 : Estimate
        R0, from runs of its own that last until patient zero heals.
    r_star : Estimate
        R*, in the same way.
    prevalence_over_time : tuple of Moment
        The prevalence at every step, or with over 1,000 steps at evenly spaced ones and the last.
    law : Law
        The law of the number sick at the last step. Its ``unlisted`` is the estimate for any one number never seen.
    infection : mapping of label to Estimate
        Each person's risk: their chance of being sick at the last step.
    ever_infected : mapping of label to Estimate
        Each person's chance of being sick at some step, from the first to the last.
    trajectory : tuple of Step or None
        The first run, if it was asked for.

    Examples
    --------
    >>> import exactepi
    >>> found = exactepi.SISGame("star:4", beta="0.4", delta="0.2", c1="0.4", c2="0.25").simulate(3, samples=100)
    >>> [moment.step for moment in found.prevalence_over_time]
    [0, 1, 2, 3]
    >>> found.law[0] == found.eradicated
    True
    """

    _CAPTION = "Estimates from random runs"

    eradicated: Quantity
    mean_time: Quantity
    prevalence: Quantity
    r0: Quantity
    r_star: Quantity
    prevalence_over_time: tuple[Moment, ...] | None = None
    law: Law | None = None
    infection: ByLabel[Quantity] | None = None
    ever_infected: ByLabel[Quantity] | None = None
    trajectory: tuple[Step, ...] | None = None

    def _tables(self) -> list[Table]:
        tables = [replace(self._numbers_table("Estimates", ROW_NAMES), caption=self._CAPTION)]
        if self.prevalence_over_time:
            moments = [(moment.step, moment.prevalence) for moment in self.prevalence_over_time]
            headers = "step", "share sick"
            tables.append(Table("Prevalence over time", headers, moments, extra=True, shown=SHOWN, name="prevalence"))
        if self.law:
            tables.append(
                replace(law_table("The number sick at the last step", self.law, "sick"), extra=True, shown=SHOWN)
            )
        if self.infection and self.ever_infected:
            people = [(str(label), risk, self.ever_infected[label]) for label, risk in self.infection.items()]
            risks = Table("Each person's risk of being sick", ("person", "at the last step", "at any step"), people)
            tables.append(replace(risks, extra=True, shown=SHOWN, name="risk", ranked_by=2))
        if self.trajectory:
            steps = [(s.step, s.sick, s.social, s.welfare) for s in self.trajectory]
            tables.append(Table("The first run", ("step", "sick", "social", "welfare"), steps, name="run"))
        return tables

    def _draw(self, figure: "Figure") -> None:
        panels: list[Callable[[Axes], None]] = [self._draw_numbers]
        if self.prevalence_over_time and self.law and self.infection and self.ever_infected:
            panels = [
                partial(_draw_course, self.prevalence_over_time),
                partial(_draw_sizes, self.law),
                partial(self._draw_risk, self.ever_infected, "sick at any step"),
                partial(self._draw_risk, self.infection, "sick at the last step"),
            ]
        if self.trajectory:
            panels += [partial(_draw_people, self.trajectory), partial(_draw_welfare, self.trajectory)]
        columns = 1 if len(panels) % 2 else 2
        rows = len(panels) // columns
        for k, draw in enumerate(panels, 1):
            draw(figure.add_subplot(rows, columns, k))
        figure.set_size_inches(2.8 + 3.6 * columns, 0.6 + 3.2 * rows)

    def _draw_numbers(self, axes: "Axes") -> None:
        shares = {"runs eradicated": self.eradicated, "prevalence": self.prevalence, "R₀": self.r0, "R*": self.r_star}
        named_bars(axes, list(shares), list(shares.values()), "value")

    def _draw_risk(self, risk: ByLabel[Quantity], what: str, axes: "Axes") -> None:
        draw_risk(axes, self.input["network"], risk, what)
        axes.tick_params(axis="y", labelsize=6)  # If bars stand in for the network, there may be thirty.


def _draw_course(moments: tuple[Moment, ...], axes: "Axes") -> None:
    steps = [moment.step for moment in moments]
    lower, upper = zip(*(map(float, span(moment.prevalence)) for moment in moments), strict=True)
    axes.fill_between(steps, lower, upper, color=VERMILION, alpha=0.25, linewidth=0)
    marker = "." if len(steps) < MARKED_STEPS else ""
    axes.plot(steps, [float(moment.prevalence) for moment in moments], color=VERMILION, marker=marker)
    _over_steps(axes, "share sick (estimate, 95% interval)")
    axes.set_ylim(0, None)


def _draw_sizes(law: Law, axes: "Axes") -> None:
    draw_law(axes, law, "number sick at the last step")
    axes.set_xlim(-0.7, max(4, 1.03 * max(law)) + 0.7)


def _draw_people(run: tuple[Step, ...], axes: "Axes") -> None:
    steps = [state.step for state in run]
    axes.step(steps, [state.sick for state in run], where="post", color=VERMILION, label="sick")
    axes.step(steps, [state.social for state in run], "--", where="post", color=BLUE, label="socialising")
    _over_steps(axes, "people, in the first run")
    axes.set_ylim(0, None)
    axes.locator_params(axis="y", integer=True)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _draw_welfare(run: tuple[Step, ...], axes: "Axes") -> None:
    axes.step([state.step for state in run], [float(state.welfare) for state in run], where="post", color="black")
    _over_steps(axes, "welfare, in the first run")


def _over_steps(axes: "Axes", what: str) -> None:
    axes.set(xlabel="step", ylabel=what)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
