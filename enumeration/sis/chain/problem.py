"""The Markov chain of the game, on orbits of states, with entries in any ring.

Both long-run quantities solve x = b + P x. For the time to eradication b = 1, and P stops at the empty state. For the
transmissions of a patient zero, b is β times their contacts, and P stops when they heal.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from enumeration.budget import Budget
from enumeration.sis.chain.symmetry import Symmetry
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import Limits, eliminate, limits


@dataclass(frozen=True)
class Problem:
    """A chain and where it starts. If `patient_zero`, only the last person is sick, and they are followed."""

    people: tuple[int, ...]  # Their numbers in the whole network.
    pairs: tuple[tuple[int, int], ...]
    neighbours: tuple[tuple[int, ...], ...]
    limits: Limits
    sick: tuple[int, ...]
    patient_zero: bool = False
    distinguish_sick: bool = False  # Symmetries must keep the start, as each person's own probability needs.

    @property
    def n(self) -> int:
        return len(self.people)

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(self.neighbours, self.sick if self.patient_zero or self.distinguish_sick else [0] * self.n)

    def contacts(self, sick: list[int]) -> list[int]:
        stage = eliminate(self.pairs, sick, self.limits)
        return stage.contacts(stage.social())


def problem(game: Game, sick: Iterable[int], patient_zero: bool = False, distinguish_sick: bool = False) -> Problem:
    """Only the people connected to someone sick take part."""
    reached = list(start := set(sick))
    seen = set(start)
    for i in reached:
        reached += (new := [j for j in game.neighbours[i] if j not in seen])
        seen.update(new)
    people = sorted(reached, key=lambda i: (patient_zero and i in start, i))
    index = {i: k for k, i in enumerate(people)}
    neighbours = tuple(tuple(index[j] for j in game.neighbours[i]) for i in people)
    pairs = tuple((i, j) for i, others in enumerate(neighbours) for j in others if i < j)
    sick = tuple(int(i in start) for i in people)
    return Problem(tuple(people), pairs, neighbours, limits(game), sick, patient_zero, distinguish_sick)


@dataclass(frozen=True)
class Chain:
    """The reachable states, the start first. `rows[k]` maps positions in `states` to probabilities."""

    states: list[int]
    rows: list[dict[int, Any]]
    constants: list[Any]


def build(problem: Problem, beta: Any, delta: Any, budget: Budget, keep_empty: bool = False) -> Chain:
    symmetry, one = problem.symmetry, delta**0
    laws: dict[tuple[int, int, int], list[tuple[int, Any]]] = {}
    states = [symmetry.canonical(symmetry.pack(problem.sick))]
    positions = {states[0]: 0}
    chain = Chain(states, [], [])
    for state in states:
        budget.check()
        contacts = problem.contacts(symmetry.unpack(state))
        targets = [(0, one)]
        for group, count, place in zip(symmetry.members, symmetry.counts(state), symmetry.places, strict=False):
            key = count, len(group) - count, contacts[group[-1]] * (count < len(group))
            if key not in laws:
                laws[key] = _next_count(*key, beta, delta, budget)
            law = [(1, 1 - delta)] if problem.patient_zero and problem.sick[group[0]] else laws[key]
            targets = [(target + place * k, p * q) for target, p in targets for k, q in law]
        row: dict[int, Any] = {}
        for target, p in targets:
            if target or keep_empty:
                position = positions.setdefault(orbit := symmetry.canonical(target), len(states))
                if position == len(states):
                    states.append(orbit)
                row[position] = row[position] + p if position in row else p
        chain.rows.append(row)
        chain.constants.append(beta * contacts[-1] if problem.patient_zero else one)
    return chain


def _next_count(sick: int, healthy: int, contacts: int, beta: Any, delta: Any, budget: Budget) -> list[tuple[int, Any]]:
    """The law of the number sick in a class a step later: those who stay sick, and those who catch it."""
    caught = _binomial(healthy, 1 - (1 - beta) ** contacts, (1 - beta) ** contacts) if contacts else [(0, 1)]
    law: dict[int, Any] = defaultdict(int)
    for stay, p in _binomial(sick, 1 - delta, delta):
        budget.check()
        for new, q in caught:
            law[stay + new] += p * q
    return list(law.items())


def _binomial(trials: int, p: Any, q: Any) -> list[tuple[int, Any]]:
    terms = ((k, math.comb(trials, k) * p**k * q ** (trials - k)) for k in range(trials + 1))
    return [(k, term) for k, term in terms if not term == 0]  # noqa: SIM201 (a ball may be neither 0 nor not 0)


def certain_time(problem: Problem, budget: Budget) -> int | None:
    """The time to eradication when β = δ = 1, or None if it never comes.

    Nothing is random then, and the disease can pass to and fro for ever. With any other β and δ it dies out: let nobody
    heal until nobody more can catch it, or let nobody catch it, and then let all heal.
    """
    sick, seen = bytes(problem.sick), set[bytes]()
    while any(sick):
        budget.check()
        if sick in seen:
            return None
        seen.add(sick)
        sick = bytes(not ill and count > 0 for ill, count in zip(sick, problem.contacts(list(sick)), strict=True))
    return len(seen)
