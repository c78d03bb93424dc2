"""Seeded processes for the passes: sparse enough for ties, and with numbers of every length."""

import random
from fractions import Fraction
from itertools import combinations

from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.process.limit.passes import machine_ends
from enumeration.process.limit.passes.layout import START
from enumeration.process.limit.passes.setting_up import exact_ends, first_responses, machine_model, rational_model
from enumeration.process.rules import Population
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.lumping import Classes, Lump

ACTIONS = [mpq(x) for x in ("0", "1/10", "1/5", "1/5", "1/3", "1/2", "1/2", "4/5", "1")]
IMMUNITIES = [mpq(x) for x in ("1/20", "1/10", "1/10", "1/8", "1/5", "1/4", "3/10", "1/3", "1/2")]
# What is added to a number to make it long, or to put it too near a tie for floats to tell.
NUDGES = [mpq(1, 7**5), mpq(1, 7**11), mpq(1, 2**40), mpq(1, 2**39), mpq(1, 10**20), mpq(-1, 10**20)]


def draw_population(rng: random.Random, n: int) -> Population:
    """A tree with some more edges. About half have unequal agents, half have weights, and a third long numbers."""
    nudges = NUDGES + [0] * 6 if rng.random() < 1 / 3 else [0]
    weights = rng.choice([[1], [1], [1, 2, 3], [1, 1, mpq(1, 2), 1 + rng.choice(nudges)]])
    hubs, density = rng.choice([1, 3, n]), rng.choice([0, 0.1, 0.3, 0.8])
    edges = {(rng.randrange(min(j, hubs)), j) for j in range(1, n)}
    edges.update(pair for pair in combinations(range(n), 2) if rng.random() < density)
    rows = [{} for _ in range(n)]
    for i, j in sorted(edges):
        rows[i][j] = rows[j][i] = mpq(rng.choice(weights))

    def for_each_agent(values):
        drawn = [min(mpq(1), abs(rng.choice(values) + rng.choice(nudges))) for _ in range(n)]
        return drawn if rng.random() < 0.3 else [drawn[0]] * n

    infected = frozenset(rng.sample(range(n), rng.choice([1, 1, 2])))
    return Population(for_each_agent(ACTIONS), for_each_agent(IMMUNITIES), infected, rows)


def unlumped(people: Population) -> Classes:
    """Every agent a class of its own, so that a box's positions are the agents."""
    start = tuple(Lump(i, int(i in people.infected), mpq(people.a[i]), 1) for i in range(people.n))
    links = tuple({j: mpq(g) for j, g in people.neighbours(i)} for i in range(people.n))
    return Classes(tuple((i,) for i in range(people.n)), tuple(map(mpq, people.tau)), links, None, start)


def both_models(classes: Classes):
    """The model in rationals, and the one in machine integers, both interpreted."""
    rational = rational_model(classes, BoxRules(classes, Budget()))
    return rational, machine_model(rational)


def reader(rational):
    """A function that gives the exact value of an end of agent i, in either arithmetic."""
    agents, names = rational.agents, []
    for i in range(len(agents.facts)):
        ends = exact_ends([agents.facts[i, START], agents.tau[i], *sorted(set(first_responses(agents, i)))])
        names.append({end: action for action, end in ends.items()})

    def value(i, end):
        if not isinstance(end, int):
            return end
        leading, tag = divmod(end, 2**machine_ends.TAG_BITS)
        if tag == machine_ends.NAMED:
            return names[i][end]
        if tag == 0:
            return mpq(leading, machine_ends.UNIT)
        return mpq(round(Fraction(leading * (tag + 1), machine_ends.UNIT)), tag + 1)

    return value
