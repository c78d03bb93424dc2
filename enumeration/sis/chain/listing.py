"""Every state that can be reached and every transition, with nothing lumped, for other tools to read."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.rationals import fraction
from enumeration.sis.chain.turns import turn_in
from enumeration.sis.people import Rates, own
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import limits


class ListedState(NamedTuple):
    """A state, and the positions in the listing of those that can follow it."""

    sick: list[int]
    targets: dict[int, Fraction]


def listing(game: Game, rates: Rates, start: frozenset[int], most: int, budget: Budget) -> Iterator[ListedState]:
    """Every state that can be reached, the start first. Over `most` transitions are refused before any is computed."""
    chances = _reachable(game, rates, start, most, budget)
    positions, plain = {state: k for k, state in enumerate(chances)}, cache(fraction)
    for state, sick_next in chances.items():
        budget.check()
        weights = [mpq(1)]
        for chance in sick_next.values():
            if chance < 1:
                weights = [weight * factor for factor in (1 - chance, chance) for weight in weights]
        targets = zip(map(positions.__getitem__, _targets(sick_next)), map(plain, weights), strict=True)
        yield ListedState([i for i in range(state.bit_length()) if state >> i & 1], dict(sorted(targets)))


def _reachable(game: Game, rates: Rates, start: frozenset[int], most: int, budget: Budget) -> dict[int, dict[int, mpq]]:
    """For each state, as a bit mask: those who can be sick a step later, with their chances."""
    play, chances, transitions = limits(game), {}, 0
    states = [sum(1 << i for i in start)]
    seen = set(states)
    for state in states:
        budget.check()
        turn = turn_in(game.pairs, [state >> i & 1 for i in range(game.n)], play)
        healthy_next = (
            own(rates.delta, i) if turn.sick[i] else (1 - own(rates.beta, i)) ** contacts
            for i, contacts in enumerate(turn.contacts)
        )
        chances[state] = sick_next = {i: mpq(1 - p) for i, p in enumerate(healthy_next) if p < 1}
        transitions += math.prod(2 for chance in sick_next.values() if chance < 1)
        if transitions > most:
            raise OutOfBudget(f"the chain has more than {most:,} transitions, which is the limit")
        new = [target for target in _targets(sick_next) if target not in seen]
        states += new
        seen.update(new)
    return chances


def _targets(sick_next: dict[int, mpq]) -> list[int]:
    targets = [sum(1 << i for i, chance in sick_next.items() if chance == 1)]
    for i, chance in sick_next.items():
        if chance < 1:
            targets += [target | 1 << i for target in targets]
    return targets
