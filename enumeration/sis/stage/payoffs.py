"""Payoffs in one state, as whole numbers of a common unit."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import compress

from enumeration.sis.people import combined, each
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import in_state


@dataclass(frozen=True)
class Stakes:
    """Socialising pays person i `worth[i]` units, less `harm[i]` for each contact."""

    unit: Fraction
    worth: Sequence[int]
    harm: Sequence[int]

    @cached_property
    def _payoff(self) -> Callable[[bool, int, int, int], Fraction]:
        """One person's payoff. It is cached, as few cases occur and a fraction is slow to make."""
        unit = self.unit
        return cache(lambda out, worth, harm, count: unit * (worth - harm * count) if out else Fraction(0))

    def payoffs(self, social: Sequence[bool], contacts: Sequence[int]) -> list[Fraction]:
        """Each person's payoff in a profile."""
        return list(map(self._payoff, social, self.worth, self.harm, contacts))

    def welfare(self, social: Sequence[bool], contacts: Sequence[int]) -> Fraction:
        """The sum of the payoffs in a profile."""
        return self.unit * (sum(compress(self.worth, social)) - sum(map(operator.mul, self.harm, contacts)))


def stakes(game: Game, sick: Sequence[int]) -> Stakes:
    """What is at stake for each person, in the state where `sick` is each one's health."""
    costs = game.c0, game.c1, game.c2
    scale = math.lcm(*{cost.denominator for column in costs for cost in each(column, 1)})
    c0, c1, c2 = (combined(lambda cost: cost.numerator * (scale // cost.denominator), column) for column in costs)
    return Stakes(Fraction(1, scale), each(c0, game.n), in_state(c1, c2, sick))
