"""Slow answers for the SIS game straight from its literal rules, and games whose people differ."""

import functools
import math
import random
from collections import defaultdict
from fractions import Fraction as F

import networkx as nx
from flint import fmpq, fmpq_mat
from hypothesis import strategies as st

from enumeration.budget import Budget
from enumeration.sis import rules
from enumeration.sis.chain.problem import problem
from enumeration.sis.people import own
from exactepi import SISGame

VALUES = {
    "beta": [F(1, 2), F(3, 10), F(1, 7), F(9, 10), F(1), F(0)],
    "delta": [F(1, 5), F(1, 2), F(2, 3), F(9, 10), F(1)],
    "c0": [F(1), F(2), F(1, 2), F(3, 2)],
    "c1": [F(1, 2), F(0), F(1), F(2), F(2, 5), F(1, 3)],
    "c2": [F(1, 2), F(0), F(1), F(2), F(1, 4), F(3, 5)],
}


@st.composite
def unequal_games(draw, min_n=2, max_n=4):
    """Half the networks are full of twins, and each value is one of two, so some twins stay alike and some do not."""
    n = draw(st.integers(min_n, max_n))
    rng = random.Random(draw(st.integers(0, 10**9)))
    symmetric = [nx.complete_graph(n), nx.star_graph(n - 1), nx.cycle_graph(n), nx.turan_graph(n, 2)]
    graph = rng.choice(symmetric) if rng.random() < 0.5 else nx.gnp_random_graph(n, 0.6, rng)
    differing = rng.sample(sorted(VALUES), rng.choice([1, 1, 2, 5]))
    values = {}
    for name, pool in VALUES.items():
        two = rng.sample(pool, 2)
        values[name] = [rng.choice(two) for _ in range(n)] if name in differing else two[0]
    return SISGame(
        nx.convert_node_labels_to_integers(graph, 1),
        infected=rng.sample(range(1, n + 1), rng.randint(1, max(1, n - 1))),
        undecided=rng.choice(["sick-isolate", "healthy-isolate"]),
        **values,
    )


def task_of(game, sick=None, **options):
    setup = game._setup
    return problem(setup.game(), setup.rates, setup.infected if sick is None else sick, Budget(), **options)


@functools.lru_cache(maxsize=256)
def step(game, sick):
    return rules.step_law(game._setup.game(), *game._setup.rates, sick)


def close(estimate, value):
    """Whether the value is within two and a half times the reach of a 95% interval, which is five standard errors."""
    reach = max(estimate.upper - estimate.value, estimate.value - estimate.lower)
    return abs(estimate.value - value) <= 2.55 * reach + 1e-9


def reachable(game, start, keep):
    """The step's law from each state that can be reached through those that `keep` accepts."""
    states, laws = [start], {}
    for sick in states:
        laws[sick] = step(game, sick)
        states += [target for target in laws[sick] if keep(target) and target not in states]
    return laws


def solve(laws, constant):
    """The first state's x in x = b + P x, or None if the equations are singular."""

    def exact(x):
        return fmpq(x.numerator, x.denominator)

    matrix = fmpq_mat([[exact(int(s == t) - law.get(t, 0)) for t in laws] for s, law in laws.items()])
    if not matrix.det():
        return None
    x = matrix.solve(fmpq_mat([[exact(constant(sick))] for sick in laws]))[0, 0]
    return F(int(x.p), int(x.q))


def eradication_time(game):
    """None if its mean is infinite."""
    return solve(reachable(game, game._setup.infected, bool), lambda _: 1)


def rewards(game, sick):
    """What a step from this state adds to the five totals of the burden, and to each person's steps of sickness."""
    plain = game._setup.game()
    social = rules.played(plain, sick)
    return [
        int(bool(sick)),
        len(sick),
        sum(p * len(target - sick) for target, p in step(game, sick).items()),
        plain.n - len(social),
        sum(own(plain.c0, i) for i in range(plain.n)) - rules.welfare(plain, sick, social),
        *(int(i in sick) for i in range(plain.n)),
    ]


def burden(game):
    """The sum of each of the `rewards`. Those earned in a closed class of states are infinite."""
    start = game._setup.infected
    laws = reachable(game, start, lambda _: True)
    closed = set().union(*nx.attracting_components(nx.DiGraph({sick: list(law) for sick, law in laws.items()})))
    earned = {sick: rewards(game, sick) for sick in laws}
    passing = {sick: law for sick, law in laws.items() if sick not in closed}

    def total(k):
        if any(earned[sick][k] for sick in closed):
            return math.inf
        return solve(passing, lambda sick: earned[sick][k]) if passing else 0

    return [total(k) for k in range(len(earned[start]))]


def transmissions(game, zero):
    plain, beta = game._setup.game(), game._setup.rates.beta

    def expected(sick):
        social = rules.played(plain, sick)
        return sum(own(beta, j) for j in rules.rivals(plain, sick, zero) if {zero, j} <= social)

    return solve(reachable(game, frozenset([zero]), lambda sick: zero in sick), expected)


def reproduction_numbers(game):
    degrees = [len(others) for others in game._setup.game().neighbours]
    values = [transmissions(game, zero) for zero in range(len(degrees))]
    return sum(values) / len(values), sum(k * x for k, x in zip(degrees, values, strict=True)) / max(1, sum(degrees))


def sick_after(game, steps):
    """The laws of the set of the sick, at each step from 0 to `steps`."""
    laws = [{game._setup.infected: F(1)}]
    for _ in range(steps):
        laws.append(following := defaultdict(F))
        for sick, p in laws[-2].items():
            for target, q in step(game, sick).items():
                following[target] += p * q
    return laws
