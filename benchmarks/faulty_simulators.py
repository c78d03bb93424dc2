"""Simulators of both models, each with a choice of one mistake that people make. They share no code with exactepi."""

import functools
import random
from collections.abc import Callable
from fractions import Fraction

from exactepi import Process, SISGame

EPOCHS, STEPS = 4, 3

State = tuple[tuple[Fraction | float, ...], frozenset[int]]  # The actions, and the infected.


def process_simulator(mistake: str | None = None) -> Callable[[Process, random.Random], int]:
    """Return a simulator of the number infected after `EPOCHS` epochs, in the paper's case."""
    number = float if mistake == "ties decided in floats" else Fraction

    @functools.lru_cache(maxsize=1)
    def outcomes(process: Process) -> Callable[[tuple[int, ...]], State]:
        """Each ordering's state, remembered, so that many runs of one case cost little."""

        @functools.cache
        def state(order: tuple[int, ...]) -> State:
            if not order:
                return (number(process.a),) * process.n, frozenset([0])
            return _epoch(state(order[:-1]), order[-1], number(process.tau), mistake)

        return state

    def simulate(process: Process, rng: random.Random) -> int:
        movers = range(process.n - 1 if mistake == "the last agent never moves" else process.n)
        order = rng.choices(movers, k=EPOCHS - 1 if mistake == "one epoch too few" else EPOCHS)
        if mistake == "returns 1 in a fifth of its runs" and rng.random() < 1 / 5:
            return 1
        if mistake == "returns 99 in a tenth of its runs" and rng.random() < 1 / 10:
            return 99
        return len(outcomes(process)(tuple(order))[1])

    return simulate


def _epoch(state: State, mover: int, tau: Fraction | float, mistake: str | None) -> State:
    actions, infected = list(state[0]), set(state[1])

    def exposure(i: int) -> Fraction | float:
        total = sum(action for j, action in enumerate(actions) if j != i)
        return sum(actions[j] for j in infected) / total if total else 0

    def catches(i: int) -> bool:
        risk = actions[i] * exposure(i)
        return risk >= tau if mistake == "≥ for >" else risk > tau

    one = type(tau)(1)
    actions[mover] = one if mover in infected or not exposure(mover) else min(one, tau / exposure(mover))
    while caught := {i for i in range(len(actions)) if i not in infected and catches(i)}:
        infected |= caught
        if mistake != "infections cascade within an epoch":
            break
    return tuple(actions), frozenset(infected)


def game_simulator(mistake: str | None = None) -> Callable[[SISGame, random.Random], int]:
    """Return a simulator of the number sick after `STEPS` steps, where everyone has the same values."""

    @functools.lru_cache(maxsize=1)
    def setting(game: SISGame) -> tuple[dict[object, list[object]], float, float, Callable[[frozenset], frozenset]]:
        neighbours = {person: list(others) for person, others in game.network.to_networkx().adjacency()}
        social = functools.cache(functools.partial(_social, game, neighbours))
        return neighbours, float(game.beta), float(game.delta), social

    def simulate(game: SISGame, rng: random.Random) -> int:
        neighbours, beta, delta, strategy = setting(game)
        sick = frozenset(game.infected)
        for _ in range(STEPS):
            social = strategy(sick)
            staying = {person for person in sorted(sick) if rng.random() >= delta}
            following = set(sick)
            sources = {"healing before transmission": staying, "updating in place": following}.get(mistake, sick)
            for person, others in neighbours.items():
                if person in sick - staying:
                    following.remove(person)
                elif person in social - sick and any(rng.random() < beta for j in others if j in sources & social):
                    following.add(person)
            sick = frozenset(following)
        return len(sick)

    return simulate


def _social(game: SISGame, neighbours: dict[object, list[object]], sick: frozenset) -> frozenset:
    """Who socialises: strictly dominated actions go, and then the undecided follow the game's rule."""
    social, isolated, undecided = set(), set(), set(neighbours)
    while True:
        for person in undecided:
            cost = game.c2 if person in sick else game.c1
            rivals = {j for j in neighbours[person] if (j in sick) != (person in sick)}
            if game.c0 > cost * len(rivals - isolated):
                social.add(person)
            elif game.c0 < cost * len(rivals & social):
                isolated.add(person)
        if undecided.isdisjoint(social | isolated):
            break
        undecided -= social | isolated
    sick_isolate = game.c1 <= game.c2 if game.undecided == "by-cost" else game.undecided == "sick-isolate"
    return frozenset(social | {person for person in undecided if (person in sick) != sick_isolate})
