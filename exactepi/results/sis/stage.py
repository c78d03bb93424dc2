"""The stage game in one state."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from exactepi.output.diagrams import draw_profile, profile_legend
from exactepi.output.tables import Row, Table, label_set
from exactepi.results.base import Result, record
from exactepi.results.sis.numbers import Numbers
from exactepi.values.formulas import Formula
from exactepi.values.labels import ByLabel, Label
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Round:
    """A round of elimination.

    Attributes
    ----------
    round : int
        Its number, from 1.
    action : str
        "socialise" in an odd round, and "isolate" in an even one.
    people : tuple of labels
        Those for whom that became the only action.
    """

    round: int
    action: str
    people: tuple[Label, ...]


@dataclass(frozen=True)
class Profile:
    """An equilibrium of the stage game.

    Attributes
    ----------
    social : tuple of labels
        Who socialises.
    welfare : Fraction
        The sum of the payoffs.
    """

    social: tuple[Label, ...]
    welfare: Quantity


@record
class Equilibrium(Result):
    """The strategy played in one state, and how eliminating dominated actions reached it.

    Attributes
    ----------
    social : tuple of labels
        Who socialises.
    welfare : Fraction
        The sum of the payoffs.
    rounds : tuple of Round
        Whom each round of elimination decided.
    undecided : tuple of labels
        Those whom it left to the rule for the undecided.
    payoffs : mapping of label to Fraction
        Each person's payoff.
    equilibria : tuple of Profile or None
        With ``all``, every pure equilibrium, the best first.

    Examples
    --------
    >>> import exactepi
    >>> found = exactepi.SISGame("star:4", c1=2, c2="0.5").equilibrium(all=True)
    >>> found.undecided, [profile.social for profile in found.equilibria]
    ((1, 2, 3, 4), [(2, 3, 4), (1,)])
    """

    social: tuple[Label, ...]
    welfare: Quantity
    rounds: tuple[Round, ...]
    undecided: tuple[Label, ...]
    payoffs: ByLabel[Quantity]
    equilibria: tuple[Profile, ...] | None = None

    def _numbers(self) -> dict[str, Quantity | Formula]:
        return {"welfare": self.welfare, "social": Fraction(len(self.social))}

    def _tables(self) -> list[Table]:
        sick, social = set(self.input["infected"]), set(map(str, self.social))
        people = [
            (name, "sick" if name in sick else "healthy", "socialise" if name in social else "isolate", payoff)
            for name, payoff in zip(map(str, self.payoffs), self.payoffs.values(), strict=True)
        ]
        rounds: list[Row] = [(r.round, r.action, label_set(r.people)) for r in self.rounds]
        if self.undecided:
            rounds.append(("undecided", self.input["undecided"], label_set(self.undecided)))
        tables = [
            Table(
                "Elimination", ("round", "action", "people"), rounds, name="rounds", caption="The rounds of elimination"
            ),
            Table("The strategy played", ("person", "health", "action", "payoff"), people, main=True, name="strategy"),
            Table("", ("welfare",), [(self.welfare,)], derived=True),
        ]
        if self.equilibria is not None:
            listed = [(label_set(profile.social), profile.welfare) for profile in self.equilibria]
            tables.append(Table("All equilibria", ("social", "welfare"), listed, name="equilibria"))
        return tables

    def _draw(self, figure: "Figure") -> None:
        _draw_profile(self, figure, self.social, "The strategy played")


@record
class Anarchy(Numbers):
    """How the equilibria of one state compare with the best that a planner could do.

    Attributes
    ----------
    optimum : Fraction
        The greatest welfare of any profile.
    worst : Fraction or Enclosure
        The least welfare in equilibrium.
    best : Fraction or Enclosure
        The greatest welfare in equilibrium.
    price_of_anarchy : Fraction or Enclosure
        The worst over the optimum.
    price_of_stability : Fraction or Enclosure
        The best over the optimum.
    optimal_social : tuple of labels
        Who socialises in one optimal profile.

    Examples
    --------
    >>> import exactepi
    >>> found = exactepi.SISGame("path:2", c1="0.9", c2="0.9").anarchy()
    >>> found.worst, found.optimum
    (Fraction(1, 5), Fraction(1, 1))
    """

    _CAPTION = "Welfare at the optimum and in equilibrium"

    optimum: Quantity
    worst: Quantity
    best: Quantity
    price_of_anarchy: Quantity
    price_of_stability: Quantity
    optimal_social: tuple[Label, ...]

    def _tables(self) -> list[Table]:
        optimal = Table("An optimal profile", ("social",), [(label_set(self.optimal_social),)], name="optimal")
        return [*super()._tables(), optimal]

    def _draw(self, figure: "Figure") -> None:
        _draw_profile(self, figure, self.optimal_social, "An optimal profile")


def _draw_profile(result: Result, figure: "Figure", social: tuple[Label, ...], title: str) -> None:
    figure.set_size_inches(6.4, 5.6)
    axes = figure.subplots()
    draw_profile(axes, result.input["network"], result.input["infected"], social)
    axes.set_title(title)
    profile_legend(figure)
