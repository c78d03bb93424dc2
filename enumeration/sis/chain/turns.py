"""What is played in one state, and what that step adds to the burden."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from gmpy2 import mpq

from enumeration.sis.people import Personal, own
from enumeration.sis.rules import Game, Pairs
from enumeration.sis.stage.elimination import Limits, eliminate
from enumeration.sis.stage.payoffs import stakes

Amount = TypeVar("Amount")


class Turn(NamedTuple):
    """For each person: their health (1 is sick), whether they socialise, and their number of contacts."""

    sick: Sequence[int]
    social: list[bool]
    contacts: list[int]


class StepCosts(NamedTuple, Generic[Amount]):
    """What a step adds to each total of the burden, or else those totals."""

    time: Amount
    sick: Amount
    infections: Amount
    isolated: Amount
    welfare_lost: Amount


def turn_in(pairs: Pairs, sick: Sequence[int], limits: Limits) -> Turn:
    """The strategy played in the state where `sick` is each person's health."""
    stage = eliminate(pairs, sick, limits)
    social = stage.social()
    return Turn(sick, social, stage.contacts(social))


def step_costs(game: Game, beta: Personal[Fraction], turn: Turn) -> StepCosts[mpq]:
    """What a step from this state adds to the burden, on average."""
    at_risk = Counter((own(beta, i), count) for i, count in enumerate(turn.contacts) if count and not turn.sick[i])
    infections = sum(people * (1 - mpq(1 - chance) ** count) for (chance, count), people in at_risk.items())
    paid = stakes(game, turn.sick)
    return StepCosts(
        time=mpq(int(any(turn.sick))),
        sick=mpq(sum(turn.sick)),
        infections=mpq(infections),
        isolated=mpq(turn.social.count(False)),
        welfare_lost=mpq(paid.unit * sum(paid.worth) - paid.welfare(turn.social, turn.contacts)),
    )
