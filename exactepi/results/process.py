"""Results for the best-response process."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from exactepi.output import cells
from exactepi.output.cells import Plain
from exactepi.output.charts import MAX_BARS, draw_law, named_bars
from exactepi.output.figures import PALETTE
from exactepi.output.tables import Row, Table, label_set, law_table
from exactepi.results.base import Result, record
from exactepi.values.labels import ByLabel, Label
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DASHES = ("-", "--", ":")  # Agents often play alike, and then one line lies on another.


@dataclass(frozen=True)
class Epoch:
    """One state of a trace.

    Attributes
    ----------
    epoch : int
        The number of moves so far.
    mover : label or None
        Who moved last, or None at the start.
    infected : tuple of labels
    actions, exposures : mapping
        Each agent's action, and the infected share of its neighbours' action, by label.
    """

    epoch: int
    mover: Label | None
    infected: tuple[Label, ...]
    actions: ByLabel[Quantity]
    exposures: ByLabel[Quantity]


@record
class Trace(Result):
    """One ordering, played by the literal rules.

    Attributes
    ----------
    states : tuple of Epoch
        The start, and the state after each move.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Process(n=3, a="1/2", tau="0.3").trace([2]).states[1].actions[2]
    Fraction(3, 5)
    """

    states: tuple[Epoch, ...]

    def _tables(self) -> list[Table]:
        headers = ["epoch", "mover", "infected", *(f"a({label})" for label in self.states[0].actions)]
        rows: list[Row] = []
        for state in self.states:
            mover = None if state.mover is None else str(state.mover)
            rows.append([state.epoch, mover, label_set(state.infected), *map(Plain, state.actions.values())])
        return [
            Table("States", headers, rows, caption="One run, with the action a(i) of each agent i after each epoch")
        ]

    def _draw(self, figure: "Figure") -> None:
        from matplotlib.ticker import MaxNLocator

        axes, states = figure.subplots(), self.states
        labels = list(states[0].actions)[:MAX_BARS]
        lines = []
        for k, label in enumerate(labels):
            actions = [float(state.actions[label]) for state in states]
            color, dashes = PALETTE[k % len(PALETTE)], _DASHES[k % len(_DASHES)]
            lines += axes.step(range(len(states)), actions, where="post", color=color, linestyle=dashes)
            sick = [state.epoch for state in states if label in state.infected]
            axes.plot(sick, [actions[t] for t in sick], "o", color=color, markersize=4)
        axes.set(xlabel="epoch", ylabel="action (dots: infected)", ylim=(-0.03, 1.03))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        figure.legend(lines, [cells.text(str(label)) for label in labels], title="agent", loc="outside right center")


@record
class Nash(Result):
    """The equilibrium of the game in which all agents move at once.

    Attributes
    ----------
    actions : mapping
        Each agent's action, by label.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Process(n=3, tau="1/4").nash().actions[1]
    Fraction(1, 1)
    """

    actions: ByLabel[Quantity]

    def _tables(self) -> list[Table]:
        rows = [(str(label), action) for label, action in self.actions.items()]
        return [Table("Nash equilibrium", ("agent", "action"), rows, name="actions")]

    def _draw(self, figure: "Figure") -> None:
        named_bars(figure.subplots(), [cells.text(str(k)) for k in self.actions], list(self.actions.values()), "action")


@record
class Extinction(Result):
    """The first epoch at which nobody is infected.

    Attributes
    ----------
    law : Law
        The probability of each epoch. That of the later ones together is its ``unlisted``.
    expected_time : Fraction or Enclosure
        The mean.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Process(n=3, a=1, tau="0.6", recovery=2).extinction().law[2]
    Fraction(1, 1)
    """

    law: Law
    expected_time: Quantity

    def _tables(self) -> list[Table]:
        mean = replace(self._numbers_table("Mean"), name="mean", caption="The mean time of extinction")
        return [law_table("Time of extinction", self.law), mean]

    def _draw(self, figure: "Figure") -> None:
        draw_law(figure.subplots(), self.law)
