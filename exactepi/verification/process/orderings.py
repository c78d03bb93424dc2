"""Every epoch of every short ordering, by the literal rules, for the lemmas to be checked on."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.rules import Population, State
from exactepi.theory.exactness import Expr
from exactepi.theory.karmakar.epochs import ChosenAction, Past, Snapshot, Transition

WORK = 250_000  # An epoch costs about one unit for each agent, and one for each neighbour of each.
MAX_EPOCHS, MAX_DEPTH = 2_000, 30  # These bound the walk where epochs are cheap.

Order = tuple[int, ...]


class Walk(NamedTuple):
    """The epochs met, each with the movers that lead to it. `depth` is None if no longer ordering meets more."""

    epochs: list[tuple[Transition, Order]]
    depth: int | None


class _Place(NamedTuple):
    state: State
    past: Past
    order: Order


def walk(population: Population, point: Mapping[Expr, Expr], budget: Budget) -> Walk:
    """The epochs of all orderings, to the greatest depth that a fixed amount of work allows.

    The work is counted so that the result repeats. The theorems turn on how many move before agent 1 does. So the
    orderings start at S_0, and also after each number of the healthy have moved in turn.
    """
    start = rules.initial_state(population)

    def step(place: _Place, mover: int) -> tuple[Transition, _Place]:
        budget.check()
        choice = choice_of(population, place.state, mover, rules.best_response(population, place.state, mover))
        state = rules.epoch(population, place.state, mover)
        before, after = snapshot(place.state), snapshot(state)
        epoch = Transition(point, tuple(population.tau), snapshot(start), place.past, before, mover, choice, after)
        return epoch, _Place(state, epoch.remembered, (*place.order, mover))

    starts = [_Place(start, Past(), ())]
    for mover in snapshot(start).healthy:
        starts.append(step(starts[-1], mover)[1])
    frontier = {_likeness(population, place): place for place in reversed(starts)}
    seen, epochs = set(frontier), list[tuple[Transition, Order]]()
    most = min(MAX_EPOCHS, WORK // sum(1 + len(list(population.neighbours(i))) for i in range(population.n)))
    for depth in range(MAX_DEPTH):
        moves = [(place, mover) for place in frontier.values() for mover in _movers(population, place.state)]
        if not moves or (depth and len(epochs) + len(moves) > most):
            return Walk(epochs, depth if moves else None)
        frontier = {}
        for move in moves:
            epoch, place = step(*move)
            epochs.append((epoch, place.order))
            if (likeness := _likeness(population, place)) not in seen:
                seen.add(likeness)
                frontier[likeness] = place
    return Walk(epochs, MAX_DEPTH)


def snapshot(state: State) -> Snapshot:
    """A state in the lemmas' terms."""
    return Snapshot(state.infected, state.actions)


def choice_of(population: Population, state: State, agent: int, action: Fraction) -> ChosenAction:
    """An agent's choice of this action in this state, in the lemmas' terms."""
    return ChosenAction(
        agent in state.infected, population.tau[agent], rules.exposure(population, state, agent), action
    )


def _roles(population: Population, state: State) -> Iterator[tuple[Fraction | int, ...]]:
    """What tells each agent from the others. On the complete graph, neither the rules nor a lemma can use more."""
    for i in range(population.n):
        name = 0 if population.weights is None else i
        yield name, i in population.infected, population.tau[i], state.clocks[i], state.actions[i]


def _movers(population: Population, state: State) -> list[int]:
    firsts: dict[Hashable, int] = {}
    for i, role in enumerate(_roles(population, state)):
        firsts.setdefault(role, i)
    return list(firsts.values())


def _likeness(population: Population, place: _Place) -> Hashable:
    return place.past, tuple(sorted(_roles(population, place.state)))
