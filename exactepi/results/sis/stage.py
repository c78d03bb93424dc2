"""The stage game in one state."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactepi.output.diagrams import draw_profile, profile_legend
from exactepi.output.tables import Table, label_set
from exactepi.results.base import Result, record
from exactepi.results.sis.numbers import Numbers
from exactepi.values.labels import ByLabel, Label
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Round:
    """Those for whom `action`, "socialise" or "isolate", became the only one left."""

    round: int
    action: str
    people: tuple[Label, ...]


@dataclass(frozen=True)
class Profile:
    social: tuple[Label, ...]
    welfare: Quantity


@record
class Equilibrium(Result):
    """The strategy played, how elimination reached it, and if asked every equilibrium."""

    social: tuple[Label, ...]
    welfare: Quantity
    rounds: tuple[Round, ...]
    undecided: tuple[Label, ...]
    payoffs: ByLabel[Quantity]
    equilibria: tuple[Profile, ...] | None = None

    def _numbers(self) -> dict[str, Any]:
        return {"welfare": self.welfare, "social": Fraction(len(self.social))}

    def _tables(self) -> list[Table]:
        sick, social = set(self.input["infected"]), set(map(str, self.social))
        people = [
            (name, "sick" if name in sick else "healthy", "socialise" if name in social else "isolate", payoff)
            for name, payoff in zip(map(str, self.payoffs), self.payoffs.values(), strict=True)
        ]
        rounds: list[tuple[Any, ...]] = [(r.round, r.action, label_set(r.people)) for r in self.rounds]
        rounds += [("undecided", self.input["undecided"], label_set(self.undecided))] * bool(self.undecided)
        tables = [
            Table("Elimination", ("round", "action", "people"), rounds),
            Table("The strategy played", ("person", "health", "action", "payoff"), people),
            Table("", ("welfare",), [(self.welfare,)], derived=True),
        ]
        if self.equilibria is not None:
            tables.append(
                Table(
                    "All equilibria", ("social", "welfare"), [(label_set(e.social), e.welfare) for e in self.equilibria]
                )
            )
        return tables

    def _draw(self, figure: "Figure") -> None:
        _draw_profile(self, figure, self.social, "The strategy played")


@record
class Anarchy(Numbers):
    optimum: Quantity
    worst: Quantity
    best: Quantity
    price_of_anarchy: Quantity
    price_of_stability: Quantity
    optimal_social: tuple[Label, ...]

    def _tables(self) -> list[Table]:
        return [*super()._tables(), Table("An optimal profile", ("social",), [(label_set(self.optimal_social),)])]

    def _draw(self, figure: "Figure") -> None:
        _draw_profile(self, figure, self.optimal_social, "An optimal profile")


def _draw_profile(result: Result, figure: "Figure", social: tuple[Label, ...], title: str) -> None:
    figure.set_size_inches(6.4, 5.6)
    axes = figure.subplots()
    draw_profile(axes, result.input["network"], result.input["infected"], social)
    axes.set_title(title)
    profile_legend(figure)
