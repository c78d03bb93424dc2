"""Estimates from random runs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from exactepi.output.charts import named_bars
from exactepi.output.figures import BLUE, VERMILION
from exactepi.output.tables import Table
from exactepi.results.base import record
from exactepi.results.sis.numbers import NAMES, Numbers
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Step:
    """One step of one random run: the numbers sick and socialising, and that step's welfare."""

    step: int
    sick: int
    social: int
    welfare: Quantity


@record
class Simulation(Numbers):
    eradicated: Quantity
    mean_time: Quantity
    prevalence: Quantity
    r0: Quantity
    r_star: Quantity
    trajectory: tuple[Step, ...] | None = None

    def _tables(self) -> list[Table]:
        steps = [(s.step, s.sick, s.social, s.welfare) for s in self.trajectory or ()]
        first = Table("The first run", ("step", "sick", "social", "welfare"), steps)
        return [self._numbers_table("Estimates", NAMES)] + [first] * bool(steps)

    def _draw(self, figure: "Figure") -> None:
        from matplotlib.ticker import MaxNLocator

        if not self.trajectory:
            shares = {
                "runs eradicated": self.eradicated,
                "prevalence": self.prevalence,
                "R0": self.r0,
                "R*": self.r_star,
            }
            named_bars(figure.subplots(), list(shares), list(shares.values()), "value")
            return
        people, welfare = figure.subplots(2, sharex=True)
        steps = [state.step for state in self.trajectory]
        people.step(steps, [state.sick for state in self.trajectory], where="post", color=VERMILION, label="sick")
        people.step(
            steps, [state.social for state in self.trajectory], "--", where="post", color=BLUE, label="socialising"
        )
        people.set(ylabel="people", title="One random run", ylim=(0, None))
        people.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        welfare.step(steps, [float(state.welfare) for state in self.trajectory], where="post", color="black")
        welfare.set(xlabel="step", ylabel="welfare")
        welfare.xaxis.set_major_locator(MaxNLocator(integer=True))
