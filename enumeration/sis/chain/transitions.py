"""The lumped chain's transitions, with entries in any ring."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from enumeration.budget import Budget
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.turns import Turn

RingElement: TypeAlias = Any  # A rational of GMP's, or a ball or a polynomial of FLINT's. Neither library has types.
CountLaw: TypeAlias = list[tuple[int, RingElement]]


@dataclass(frozen=True)
class LumpedChain:
    """The reachable states, the start first, and what is played in each. `rows[k]` maps positions to probabilities."""

    states: list[int]
    turns: list[Turn]
    rows: list[dict[int, RingElement]]


def build(
    problem: Problem, number: Callable[[Fraction], RingElement], budget: Budget, keep_empty: bool = False
) -> LumpedChain:
    """The chain with the problem's own β and δ, which `number` takes into the ring."""
    return build_with(problem, list(map(number, problem.beta)), list(map(number, problem.delta)), budget, keep_empty)


def build_with(
    problem: Problem,
    beta: Sequence[RingElement],
    delta: Sequence[RingElement],
    budget: Budget,
    keep_empty: bool = False,
) -> LumpedChain:
    """The chain with these β and δ. The states at which it stops are left out, and so are the transitions to them."""
    symmetry = problem.symmetry
    survival = 1 - delta[-1] if problem.patient_zero else delta[0] ** 0
    stops = problem.stops if keep_empty or problem.patient_zero else problem.stops | {0}
    laws: dict[tuple[int, int, int], CountLaw] = {}
    states = [symmetry.canonical(symmetry.pack(problem.sick))]
    positions = {states[0]: 0}
    chain = LumpedChain(states, [], [])
    for state in states:
        budget.check()
        turn = problem.turn(symmetry.unpack(state))
        targets = [(0, survival)]
        for group, count, place in zip(symmetry.members, symmetry.counts(state), symmetry.places, strict=False):
            i = group[-1]  # The last of a class is healthy if any of it is.
            contacts = turn.contacts[i] if count < len(group) else 0
            key = i, count, contacts
            if key not in laws:
                laws[key] = _next_count(count, len(group) - count, (1 - beta[i]) ** contacts, delta[i], budget)
            targets = [(target + place * k, p * q) for target, p in targets for k, q in laws[key]]
        row: dict[int, RingElement] = {}
        for target, p in targets:
            orbit = symmetry.canonical(target)
            if orbit in stops:
                continue
            position = positions.setdefault(orbit, len(states))
            if position == len(states):
                states.append(orbit)
            row[position] = row[position] + p if position in row else p
        chain.turns.append(turn)
        chain.rows.append(row)
    return chain


def _next_count(sick: int, healthy: int, escape: RingElement, delta: RingElement, budget: Budget) -> CountLaw:
    """The law of the number sick in a class a step later: those who stay sick, and those who do not escape."""
    caught = _binomial(healthy, 1 - escape, escape, budget)
    law: dict[int, RingElement] = defaultdict(int)
    for stay, p in _binomial(sick, 1 - delta, delta, budget):
        budget.check()
        for new, q in caught:
            law[stay + new] += p * q
    return list(law.items())


def _binomial(trials: int, p: RingElement, q: RingElement, budget: Budget) -> CountLaw:
    law = []
    for k in range(trials + 1):
        budget.check()
        term = math.comb(trials, k) * p**k * q ** (trials - k)
        if not term == 0:  # noqa: SIM201 (a ball may be neither 0 nor not 0)
            law.append((k, term))
    return law
