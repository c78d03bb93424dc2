"""Can the disease last for ever?

Not unless someone has β = δ = 1. Otherwise let every coin that can do so leave a person with β < 1 healthy, and keep a
person with β = 1, who has δ < 1, sick. The sick then only grow in number until nobody more must catch it, and all heal.
"""

from collections import defaultdict
from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.sis.chain.problem import Problem, build
from enumeration.sis.people import Rates
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import eliminate, limits


def is_certain(rates: Rates) -> bool:
    """Whether nothing is left to chance."""
    return rates.beta == rates.delta == 1


def certain_time(game: Game, start: frozenset[int], budget: Budget) -> int | None:
    """The time to eradication when everyone has β = δ = 1, or None if it never comes."""
    sick, seen, play = bytes(i in start for i in range(game.n)), set[bytes](), limits(game)
    while any(sick):
        budget.check()
        if sick in seen:
            return None
        seen.add(sick)
        stage = eliminate(game.pairs, sick, play)
        sick = bytes(not ill and count > 0 for ill, count in zip(sick, stage.contacts(stage.social()), strict=True))
    return len(seen)


def might_last(problem: Problem) -> bool:
    """A patient zero's chain stops when they heal, so it never does."""
    return not problem.patient_zero and any(b == d == 1 for b, d in zip(problem.beta, problem.delta, strict=True))


def can_last(problem: Problem, budget: Budget) -> bool:
    """Whether a state can be reached from which the empty one cannot. Only which chances are 0 or 1 matters."""

    def simplest(rate: Fraction) -> mpq:
        return mpq(rate) if rate in (0, 1) else mpq(1, 2)

    chain, sources = build(problem, simplest, budget, keep_empty=True), defaultdict(list)
    for source, row in enumerate(chain.rows):
        for target in row:
            sources[target].append(source)
    ending = [position for position, state in enumerate(chain.states) if not state]
    seen = set(ending)
    for position in ending:
        ending += (new := [source for source in sources[position] if source not in seen])
        seen.update(new)
    return len(ending) < len(chain.states)
