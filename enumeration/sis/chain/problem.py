"""The Markov chain of the game, on orbits of states, with entries in any ring.

Both long-run quantities solve x = b + P x. For the time to eradication b = 1, and P stops at the empty state. For the
transmissions of a patient zero, b is the sum of β over their contacts, and P stops when they heal.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain.symmetry import Symmetry
from enumeration.sis.people import Rates, among, each
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import Limits, eliminate, limits

Entry: TypeAlias = Any  # A rational of GMP's, or a ball or a polynomial of FLINT's. Neither library has types.

LARGEST_COMPONENT = 3_000  # No symmetry brings more people than this within reach of any method.
SICK = -1  # The place, in a row of `healthy_next`, of the chance for the sick.


class Turn(NamedTuple):
    """What is played in a state: each person's contacts, and whom a patient zero, if there is one, can infect."""

    contacts: list[int]
    exposed: list[int]


@dataclass(frozen=True)
class Problem:
    """A chain and where it starts. If `patient_zero`, only the last person is sick, and they are followed."""

    people: tuple[int, ...]  # Their numbers in the whole network.
    neighbours: tuple[tuple[int, ...], ...]
    limits: Limits
    beta: Sequence[Fraction]
    delta: Sequence[Fraction]
    sick: tuple[int, ...]
    patient_zero: bool
    symmetry: Symmetry

    @property
    def n(self) -> int:
        return len(self.people)

    @property
    def free(self) -> int:
        """The number of people whose health is part of the state."""
        return self.n - 1 if self.patient_zero else self.n

    @property
    def states(self) -> float:
        """Up to symmetry. A patient zero is sick in just half of those that the symmetry counts."""
        return self.symmetry.states / 2 if self.patient_zero else self.symmetry.states

    @property
    def start(self) -> int:
        """The first state, as a bit mask of the free people."""
        return sum(self.sick[i] << i for i in range(self.free))

    @property
    def survival(self) -> Fraction:
        """The chance that a step does not stop the chain, unless the state is empty."""
        return 1 - self.delta[-1] if self.patient_zero else Fraction(1)

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        return [(i, j) for i, others in enumerate(self.neighbours) for j in others if i < j]

    @cached_property
    def healthy_next(self) -> list[list[Fraction]]:
        """Each free person's chance of being healthy a step later: by their contacts, and at `SICK`."""
        counts = range(max(map(len, self.neighbours)) + 1)
        return [[*((1 - self.beta[i]) ** k for k in counts), self.delta[i]] for i in range(self.free)]

    def turn(self, sick: Sequence[int]) -> Turn:
        stage = eliminate(self.pairs, sick, self.limits)
        social = stage.social()
        exposed = [j for j in stage.rivals[-1] if social[j]] if self.patient_zero and social[-1] else []
        return Turn(stage.contacts(social), exposed)


def problem(
    game: Game,
    rates: Rates,
    sick: Iterable[int],
    budget: Budget,
    patient_zero: bool = False,
    distinguish_sick: bool = False,
) -> Problem:
    """Only the people connected to someone sick take part.

    With `distinguish_sick`, symmetries must keep the start, as each person's own probability needs.
    """
    start = set(sick)
    # The best connected come first: they are the most often at risk, and low bits are near each other in memory.
    people = sorted(
        _connected(game, start, budget), key=lambda i: (patient_zero and i in start, -len(game.neighbours[i]), i)
    )
    index, neighbours = {i: k for k, i in enumerate(people)}, []
    for i in people:
        budget.check()
        neighbours.append(tuple(map(index.__getitem__, game.neighbours[i])))
    n, play, health = len(people), limits(game).among(people), tuple(int(i in start) for i in people)
    beta, delta = (each(among(rate, people), n) for rate in rates)
    marks = health if patient_zero or distinguish_sick else each(0, n)
    symmetry = Symmetry(neighbours, list(zip(marks, play.kinds(n), beta, delta, strict=True)), budget)
    return Problem(tuple(people), tuple(neighbours), play, beta, delta, health, patient_zero, symmetry)


def _connected(game: Game, start: set[int], budget: Budget) -> list[int]:
    reached, seen = list(start), set(start)
    for i in reached:
        budget.check()
        if len(reached) > LARGEST_COMPONENT:
            raise OutOfBudget(f"over {LARGEST_COMPONENT:,} connected people are too many for every method")
        reached += (new := [j for j in game.neighbours[i] if j not in seen])
        seen.update(new)
    return reached


@dataclass(frozen=True)
class Chain:
    """The reachable states, the start first. `rows[k]` maps positions in `states` to probabilities."""

    states: list[int]
    rows: list[dict[int, Entry]]
    constants: list[Entry]


def build(problem: Problem, number: Callable[[Fraction], Entry], budget: Budget, keep_empty: bool = False) -> Chain:
    """With the problem's own β and δ, which `number` takes into the ring."""
    return build_with(problem, list(map(number, problem.beta)), list(map(number, problem.delta)), budget, keep_empty)


def build_with(
    problem: Problem, beta: Sequence[Entry], delta: Sequence[Entry], budget: Budget, keep_empty: bool = False
) -> Chain:
    symmetry, one = problem.symmetry, delta[0] ** 0
    laws: dict[tuple[int, int, int], list[tuple[int, Entry]]] = {}
    states = [symmetry.canonical(symmetry.pack(problem.sick))]
    positions = {states[0]: 0}
    chain = Chain(states, [], [])
    for state in states:
        budget.check()
        turn = problem.turn(symmetry.unpack(state))
        targets = [(0, one)]
        for group, count, place in zip(symmetry.members, symmetry.counts(state), symmetry.places, strict=False):
            i = group[-1]  # The last of a class is healthy if any of it is.
            key = i, count, turn.contacts[i] if count < len(group) else 0
            if i == problem.free:  # Patient zero, whose healing stops the chain.
                laws[key] = [(1, 1 - delta[i])]
            elif key not in laws:
                laws[key] = _next_count(count, len(group) - count, (1 - beta[i]) ** key[-1], delta[i], budget)
            targets = [(target + place * k, p * q) for target, p in targets for k, q in laws[key]]
        row: dict[int, Entry] = {}
        for target, p in targets:
            if target or keep_empty:
                position = positions.setdefault(orbit := symmetry.canonical(target), len(states))
                if position == len(states):
                    states.append(orbit)
                row[position] = row[position] + p if position in row else p
        chain.rows.append(row)
        chain.constants.append(sum((beta[j] for j in turn.exposed), 0 * one) if problem.patient_zero else one)
    return chain


def _next_count(sick: int, healthy: int, escape: Entry, delta: Entry, budget: Budget) -> list[tuple[int, Entry]]:
    """The law of the number sick in a class a step later: those who stay sick, and those who do not escape."""
    caught = _binomial(healthy, 1 - escape, escape)
    law: dict[int, Entry] = defaultdict(int)
    for stay, p in _binomial(sick, 1 - delta, delta):
        budget.check()
        for new, q in caught:
            law[stay + new] += p * q
    return list(law.items())


def _binomial(trials: int, p: Entry, q: Entry) -> list[tuple[int, Entry]]:
    terms = ((k, math.comb(trials, k) * p**k * q ** (trials - k)) for k in range(trials + 1))
    return [(k, term) for k, term in terms if not term == 0]  # noqa: SIM201 (a ball may be neither 0 nor not 0)
