"""Can the disease last for ever?

Not unless someone has β = δ = 1. Otherwise let every coin that can do so leave a person with β < 1 healthy, and keep a
person with β = 1, who has δ < 1, sick. The sick then only grow in number until nobody more must catch it, and all heal.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.transitions import build
from enumeration.sis.chain.turns import Turn, turn_in
from enumeration.sis.people import Rates
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import limits


def is_certain(rates: Rates) -> bool:
    """Whether nothing is left to chance."""
    return rates.beta == rates.delta == 1


def certain_turns(game: Game, start: frozenset[int], budget: Budget) -> Iterator[Turn]:
    """What is played in each step while someone is sick, when everyone has β = δ = 1. It may never end."""
    sick, play = bytes(i in start for i in range(game.n)), limits(game)
    while any(sick):
        budget.check()
        turn = turn_in(game.pairs, sick, play)
        yield turn
        sick = bytes(not ill and count > 0 for ill, count in zip(sick, turn.contacts, strict=True))


class CertainPath(NamedTuple):
    """The number of steps before the sick are gone or are as they were before, and of those the steps that repeat."""

    steps: int
    period: int


def certain_path(game: Game, start: frozenset[int], budget: Budget) -> CertainPath:
    """The length of the one path when everyone has β = δ = 1. Its period is 0 if it ends."""
    seen: dict[bytes, int] = {}
    for step, turn in enumerate(certain_turns(game, start, budget)):
        first = seen.setdefault(bytes(turn.sick), step)
        if first < step:
            return CertainPath(step, step - first)
    return CertainPath(len(seen), 0)


def might_last(problem: Problem) -> bool:
    """Whether someone has β = δ = 1, and no patient zero's healing stops the chain."""
    return not problem.patient_zero and any(b == d == 1 for b, d in zip(problem.beta, problem.delta, strict=True))


class EndlessRewards(NamedTuple):
    """The positions of the rewards whose sums are infinite, and the states from which no other is ever earned."""

    rewards: frozenset[int]
    stops: frozenset[int]


def endless(problem: Problem, budget: Budget) -> EndlessRewards:
    """The rewards that may be earned for ever. Only which chances are 0 or 1 matters.

    A state is spent if it cannot lead to the reward. The sum is finite just when every state can lead to a spent one.
    """

    def simplest(rate: Fraction) -> mpq:
        return mpq(rate) if rate in (0, 1) else mpq(1, 2)

    chain = build(problem, simplest, budget, keep_empty=True)
    sources: list[set[int]] = [set() for _ in chain.states]
    rewards = []
    for source, (row, turn) in enumerate(zip(chain.rows, chain.turns, strict=True)):
        budget.check()
        rewards.append(problem.rewards(turn))
        for target in row:
            sources[target].add(source)

    everything = set(range(len(chain.states)))
    infinite, stops = set(), set(everything)
    for k, reward in enumerate(zip(*rewards, strict=True)):
        spent = everything - _leading_to((state for state in everything if reward[state]), sources, budget)
        if _leading_to(spent, sources, budget) == everything:
            stops &= spent
        else:
            infinite.add(k)
    return EndlessRewards(frozenset(infinite), frozenset(chain.states[position] for position in stops))


def _leading_to(targets: Iterable[int], sources: list[set[int]], budget: Budget) -> set[int]:
    """The targets, and the states from which one of them can be reached."""
    waiting = list(targets)
    seen = set(waiting)
    for state in waiting:
        budget.check()
        new = sources[state] - seen
        waiting += new
        seen |= new
    return seen
