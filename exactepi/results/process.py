"""Results for the best-response process."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from exactepi.output import cells
from exactepi.output.cells import Plain
from exactepi.output.charts import MAX_BARS, draw_law, named_bars
from exactepi.output.figures import PALETTE
from exactepi.output.tables import Table, label_set, law_table
from exactepi.results.base import Result, record
from exactepi.values.labels import ByLabel, Label
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Epoch:
    """S_t, and who moved to reach it."""

    epoch: int
    mover: Label | None
    infected: tuple[Label, ...]
    actions: ByLabel[Quantity]
    exposures: ByLabel[Quantity]


@record
class Trace(Result):
    states: tuple[Epoch, ...]

    def _tables(self) -> list[Table]:
        headers = ["epoch", "mover", "infected", *(f"a({label})" for label in self.states[0].actions)]
        rows = [
            (
                s.epoch,
                s.mover if s.mover is None else str(s.mover),
                label_set(s.infected),
                *map(Plain, s.actions.values()),
            )
            for s in self.states
        ]
        return [Table("States", headers, rows)]

    def _draw(self, figure: "Figure") -> None:
        from matplotlib.ticker import MaxNLocator

        axes, states = figure.subplots(), self.states
        labels = list(states[0].actions)[:MAX_BARS]
        lines = []
        for k, label in enumerate(labels):
            actions = [float(state.actions[label]) for state in states]
            color = PALETTE[k % len(PALETTE)]
            lines += axes.step(
                range(len(states)), actions, where="post", color=color, linestyle=("-", "--", ":")[k % 3]
            )
            sick = [state.epoch for state in states if label in state.infected]
            axes.plot(sick, [actions[t] for t in sick], "o", color=color, markersize=4)
        axes.set(xlabel="epoch", ylabel="action (dots: infected)", ylim=(-0.03, 1.03))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        figure.legend(lines, [cells.text(str(label)) for label in labels], title="agent", loc="outside right center")


@record
class Nash(Result):
    actions: ByLabel[Quantity]

    def _tables(self) -> list[Table]:
        return [Table("Nash equilibrium", ("agent", "action"), [(str(k), x) for k, x in self.actions.items()])]

    def _draw(self, figure: "Figure") -> None:
        named_bars(figure.subplots(), [cells.text(str(k)) for k in self.actions], list(self.actions.values()), "action")


@record
class Extinction(Result):
    """The first t at which nobody is infected in S_t."""

    law: Law
    expected_time: Quantity

    def _tables(self) -> list[Table]:
        return [law_table("Time of extinction", self.law), self._numbers_table("Mean")]

    def _draw(self, figure: "Figure") -> None:
        draw_law(figure.subplots(), self.law)
