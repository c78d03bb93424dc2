"""The numbered steps of the supplement, as properties of single people, profiles and transmissions.

`verification/` fills in each case from the rules. The names are those of the supplement's equations.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sympy import And, Eq

from exactepi.theory.eksin import statements
from exactepi.theory.properties import Property


class Constants(NamedTuple):
    n: int
    beta: Fraction
    delta: Fraction
    c0: Fraction
    c1: Fraction
    c2: Fraction


@dataclass(frozen=True)
class Person:
    """One person in one state and profile. A rival is a neighbour of the other health."""

    game: Constants
    sick: bool
    degree: int
    rivals: int
    social_rivals: int

    @property
    def own_cost(self) -> Fraction:
        return (self.game.c2 if self.sick else self.game.c1) * self.social_rivals

    @property
    def others_cost(self) -> Fraction:
        return (self.game.c1 if self.sick else self.game.c2) * self.social_rivals


@dataclass(frozen=True)
class Player(Person):
    """In the profile that is played. `sick_next` is the chance of being sick after one step, if it was computed."""

    social: bool
    payoff: Fraction
    sick_next: Fraction | None


@dataclass(frozen=True)
class Switch(Person):
    """What changes when this person socialises in place of isolating, and all others do as before."""

    gain: Fraction
    welfare_before: Fraction
    welfare_after: Fraction
    socialising: int  # Afterwards, as are the next two.
    contacts: int  # Edges between the socialising sick and the socialising healthy.
    equilibrium: bool
    optimum: Fraction

    @property
    def leaves_the_optimum(self) -> bool:
        """The proof of Proposition 1 takes an equilibrium that differs from the optimum in this person alone."""
        return self.equilibrium and self.welfare_before == self.optimum

    @property
    def ratio(self) -> Fraction:
        return self.welfare_after / self.optimum

    @property
    def greatest_loss(self) -> Fraction:
        return max(self.game.c1, self.game.c2) * self.degree


@dataclass(frozen=True)
class Transmission:
    """From patient zero to one neighbour, in step t = 1, 2, ….

    `chance` is that it happens before patient zero has first healed. `if_exposed` is the same, and `if_social` the
    chance that patient zero socialises, given that it has not healed and the neighbour is healthy.
    """

    game: Constants
    degree: int
    t: int
    chance: Fraction
    if_exposed: Fraction
    if_social: Fraction


def _linear_step(p: Player) -> Fraction:
    """Entry i of ((1 − δ)I + βA)s, but for a sick person's sick neighbours, who only add to it."""
    return 1 - p.game.delta if p.sick else p.game.beta * p.rivals


_ACTIONS = [Fraction(k, 4) for k in range(5)]
_PAPERS_RULE, _NO_EMPATHY = Eq(statements.sick_give_way, 1), Eq(statements.c2, 0)
_THEOREM_1 = And(statements.c0 > statements.c1, _PAPERS_RULE)

OF_PLAYERS: tuple[Property[Player], ...] = (
    Property(
        "eksin/s2",
        "no deviation in [0, 1] pays",
        "Nobody gains by leaving the strategy played, for any action in [0, 1] or any mixture of them. The payoff is "
        "linear in one's own action, so the actions 0, 1/4, …, 1 stand for all. S3 is the same for one state.",
        lambda p: all(p.payoff >= action * (p.game.c0 - p.own_cost) for action in _ACTIONS),
    ),
    Property(
        "eksin/s6",
        "socialising is strictly better, or not done",
        "In equilibrium a person socialises just when c0 is strictly above the cost of doing so. S5, S15 and S40 say "
        "the same.",
        lambda p: p.social == (p.game.c0 > p.own_cost),
        hypotheses=_PAPERS_RULE,
        erratum="At a tie both actions are best, and Lemma 2 has the healthy socialise. It is true of all others.",
        corrected=lambda p: p.social == (p.game.c0 > p.own_cost) or (not p.sick and p.game.c0 == p.own_cost),
    ),
    Property(
        "eksin/s53",
        "the strategy without empathy",
        "The sick socialise. The healthy do so if c1 times their number of sick neighbours is below c0, and not if it "
        "is above.",
        lambda p: p.social == (p.sick or p.game.c0 > p.game.c1 * p.rivals),
        lambda p: p.sick or p.game.c0 != p.game.c1 * p.rivals,
        hypotheses=_NO_EMPATHY,
    ),
    Property(
        "eksin/s54",
        "one step without empathy",
        "A healthy person with action x and k sick neighbours falls sick with probability 1 − (1 − βx)^k. With S56, a "
        "sick one stays so with probability 1 − δ.",
        lambda p: p.sick_next == (1 - p.game.delta if p.sick else 1 - (1 - p.game.beta * int(p.social)) ** p.rivals),
        lambda p: p.sick_next is not None,
        hypotheses=_NO_EMPATHY,
    ),
    Property(
        "eksin/s55",
        "the linear bound on one step",
        "The probability in S54 is at most βxk. With S57, the expected next state is at most ((1 − δ)I + βA)s.",
        lambda p: p.sick_next is not None and p.sick_next <= (_linear_step(p) if p.sick or p.social else 0),
        lambda p: p.sick_next is not None,
        hypotheses=_NO_EMPATHY,
    ),
    Property(
        "eksin/s59",
        "the linear step does not involve c1",
        "Near eradication the step is (1 − δ)I + βA, whatever c1 is. It is checked where it should be exact: for the "
        "sick, and for the healthy with at most one sick neighbour.",
        lambda p: p.sick_next == _linear_step(p),
        lambda p: p.sick_next is not None and (p.sick or p.rivals <= 1),
        hypotheses=And(_NO_EMPATHY, statements.c0 > statements.c1),
    ),
)

OF_SWITCHES: tuple[Property[Switch], ...] = (
    Property(
        "eksin/s18",
        "welfare",
        "Welfare is c0 for each person who socialises, less c1 + c2 for each contact between the sick and the healthy.",
        lambda s: s.welfare_after == s.game.c0 * s.socialising - (s.game.c1 + s.game.c2) * s.contacts,
    ),
    Property(
        "eksin/s21",
        "a person's gain from socialising",
        "Socialising gains a person c0, less their own c1 or c2 for each socialising neighbour of the other health.",
        lambda s: s.gain == s.game.c0 - s.own_cost,
    ),
    Property(
        "eksin/s22",
        "welfare's gain from a person's socialising",
        "Socialising adds c0 to welfare, less c1 + c2 for each socialising neighbour of the other health.",
        lambda s: s.welfare_after - s.welfare_before == s.game.c0 - (s.game.c1 + s.game.c2) * s.social_rivals,
    ),
    Property(
        "eksin/s23",
        "the difference between the two gains",
        "Welfare gains what the person does, less what those neighbours lose.",
        lambda s: s.welfare_after - s.welfare_before == s.gain - s.others_cost,
    ),
    Property(
        "eksin/s24-s26",
        "an equilibrium one person from the optimum",
        "If an equilibrium differs from an optimum only in that one more person socialises, the ratio of their "
        "welfares is 1 plus that person's gain, less the neighbours' loss, over the optimum.",
        lambda s: s.ratio == 1 + (s.game.c0 - s.own_cost - s.others_cost) / s.optimum,
        lambda s: s.leaves_the_optimum,
    ),
    Property(
        "eksin/s27",
        "the bound on such an equilibrium",
        "The ratio in S24 to S26 is at least 1 − max(c1, c2) × that person's degree / (n c0).",
        lambda s: s.ratio >= 1 - s.greatest_loss / (s.game.n * s.game.c0),
        lambda s: s.leaves_the_optimum,
        erratum="A loss is divided by n c0, which is above the optimum. It is true with the optimum in that place.",
        corrected=lambda s: s.ratio >= 1 - s.greatest_loss / s.optimum,
    ),
)

OF_TRANSMISSIONS: tuple[Property[Transmission], ...] = (
    Property(
        "eksin/s38",
        "the chance of a transmission in step t",
        "Patient zero, not yet healed, infects a given neighbour in step t with at most (1 − δ)^t times the chance "
        "that it does so given that it is sick and the neighbour healthy.",
        lambda x: x.chance <= x.if_exposed * (1 - x.game.delta) ** x.t,
        hypotheses=_THEOREM_1,
        erratum="Patient zero is surely sick in step 1, which S37 overlooks. The power is t − 1.",
        corrected=lambda x: x.chance <= x.if_exposed * (1 - x.game.delta) ** (x.t - 1),
    ),
    Property(
        "eksin/s39",
        "a transmission needs patient zero out",
        "The conditional chance in S38 is at most β times the chance that patient zero socialises.",
        lambda x: x.if_exposed <= x.game.beta * x.if_social,
        hypotheses=_THEOREM_1,
    ),
    Property(
        "eksin/s41",
        "patient zero never changes its action",
        "Until it heals, patient zero socialises always if c2 times its degree is below c0, and otherwise never.",
        lambda x: x.if_social == (1 if x.game.c0 > x.game.c2 * x.degree else 0),
        hypotheses=_THEOREM_1,
    ),
)
