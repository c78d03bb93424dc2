"""The rules of the SIS empathy game, written once and plainly. Every faster path is tested against them.

Socialising pays c0, less c1 for each socialising sick neighbour if one is healthy, or c2 for each socialising healthy
neighbour if one is sick. Isolating pays 0. A state is the set of the sick, and a profile is the set who socialise.
Each person may have their own costs, their own δ, and their own β: the chance that one contact infects them.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Protocol

from enumeration.sis.people import Personal, own

RULES = ("sick-isolate", "healthy-isolate", "by-cost")


class Pairs(Protocol):
    """The edges of a network, each once."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[tuple[int, int]]: ...


@dataclass(frozen=True)
class Game:
    """A network, its people's costs, and the rule for those whom elimination leaves undecided."""

    n: int
    pairs: Pairs
    c0: Personal[Fraction]
    c1: Personal[Fraction]
    c2: Personal[Fraction]
    undecided: str = "sick-isolate"

    @cached_property
    def neighbours(self) -> list[list[int]]:
        lists: list[list[int]] = [[] for _ in range(self.n)]
        for i, j in self.pairs:
            lists[i].append(j)
            lists[j].append(i)
        return lists

    @property
    def sick_give_way(self) -> bool:
        """Whether, among the undecided, it is the sick who isolate. "by-cost" needs one c1 and one c2 for all."""
        if self.undecided == "by-cost":
            assert isinstance(self.c1, Fraction) and isinstance(self.c2, Fraction)
            return self.c1 <= self.c2
        return self.undecided == "sick-isolate"


def subsets(people: Sequence[int]) -> Iterator[frozenset[int]]:
    """Every set of these people, the smallest first."""
    return (frozenset(chosen) for size in range(len(people) + 1) for chosen in combinations(people, size))


def rivals(game: Game, sick: Set[int], i: int) -> list[int]:
    """Person i's neighbours of the other health."""
    return [j for j in game.neighbours[i] if (j in sick) != (i in sick)]


def gain(game: Game, sick: Set[int], i: int, social_rivals: int) -> Fraction:
    """What socialising pays i, when so many of their rivals socialise."""
    return own(game.c0, i) - own(game.c2 if i in sick else game.c1, i) * social_rivals


def payoff(game: Game, sick: Set[int], social: Set[int], i: int) -> Fraction:
    """Person i's payoff in a profile."""
    return gain(game, sick, i, sum(j in social for j in rivals(game, sick, i))) if i in social else Fraction(0)


def welfare(game: Game, sick: Set[int], social: Set[int]) -> Fraction:
    """The sum of everyone's payoffs in a profile."""
    return sum((payoff(game, sick, social, i) for i in range(game.n)), Fraction(0))


def is_equilibrium(game: Game, sick: Set[int], social: Set[int]) -> bool:
    """Whether nobody gains strictly by switching."""
    gains = (gain(game, sick, i, sum(j in social for j in rivals(game, sick, i))) for i in range(game.n))
    return all(g >= 0 if i in social else g <= 0 for i, g in enumerate(gains))


def undominated(game: Game, sick: Set[int], poll: Callable[[], None] = lambda: None) -> list[set[int]]:
    """Each person's actions that survive iterated elimination of strictly dominated ones, by the definition."""
    actions = [{0, 1} for _ in range(game.n)]
    changed = True
    while changed:
        poll()
        changed = False
        for i in range(game.n):
            others = [actions[j] for j in rivals(game, sick, i)]
            gains = [gain(game, sick, i, k) for k in range(sum(map(min, others)), sum(map(max, others)) + 1)]
            if len(actions[i]) == 2 and (min(gains) > 0 or max(gains) < 0):
                actions[i], changed = {int(gains[0] > 0)}, True
    return actions


def played(game: Game, sick: Set[int]) -> frozenset[int]:
    """The people who socialise under the strategy played, the paper's MMPE."""
    actions = undominated(game, sick)
    decided = {i for i in range(game.n) if actions[i] == {1}}
    undecided = {i for i in range(game.n) if actions[i] == {0, 1}}
    giving_way = undecided.intersection(sick) if game.sick_give_way else undecided.difference(sick)
    return frozenset(decided | (undecided - giving_way))


def step_law(
    game: Game, beta: Personal[Fraction], delta: Personal[Fraction], sick: Set[int]
) -> dict[frozenset[int], Fraction]:
    """The law of the next state. There is a coin for each edge that can transmit, and one for each sick person."""
    social = played(game, sick)
    risky = [j for i in sick & social for j in rivals(game, sick, i) if j in social]
    infections: dict[frozenset[int], Fraction] = defaultdict(Fraction)
    for edges, p in _tosses({e: own(beta, j) for e, j in enumerate(risky)}):
        infections[frozenset(risky[e] for e in edges)] += p
    healings = list(_tosses({i: own(delta, i) for i in sick}))
    return {caught | (sick - healed): p * q for caught, p in infections.items() for healed, q in healings}


def _tosses(coins: dict[int, Fraction]) -> Iterator[tuple[frozenset[int], Fraction]]:
    """Each set of coins that can be those that show heads, with its probability."""
    for heads in subsets(sorted(coins)):
        if chance := math.prod((p if coin in heads else 1 - p for coin, p in coins.items()), start=Fraction(1)):
            yield heads, chance
