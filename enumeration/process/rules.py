"""The rules of the best-response process, written once and plainly. Every faster path is tested against them.

Agent i has an action a_i in [0, 1] and an immunity τ_i in (0, 1]. Its exposure is

    r_i = Σ_{j infected} g_ij a_j / Σ_j g_ij a_j,    or 0 if the denominator is 0.

In one epoch, one agent moves to its best response, and then every healthy agent with a_i r_i > τ_i is infected.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Population:
    """A process before its first epoch. `weights[i]` maps i's neighbours to g_ij > 0; `None` is the complete graph."""

    a: Sequence[Fraction]
    tau: Sequence[Fraction]
    infected: frozenset[int]
    weights: Sequence[Mapping[int, Fraction]] | None = None
    recovery: int | None = None

    @property
    def n(self) -> int:
        """The number of agents."""
        return len(self.a)

    def neighbours(self, i: int) -> Iterable[tuple[int, Fraction | int]]:
        """Each neighbour j of agent i, with the weight g_ij."""
        if self.weights is None:
            return ((j, 1) for j in range(self.n) if j != i)
        return self.weights[i].items()


@dataclass(frozen=True)
class State:
    """Each agent's health and action between two epochs.

    `clocks[i]` is 0 for the healthy. For the infected it is the epochs left to recovery, or 1 if there is none.
    """

    clocks: tuple[int, ...]
    actions: tuple[Fraction, ...]

    @property
    def infected(self) -> frozenset[int]:
        """The agents who are infected."""
        return frozenset(i for i, clock in enumerate(self.clocks) if clock)


def initial_state(population: Population) -> State:
    """The state before the first epoch."""
    clock = population.recovery or 1
    return State(tuple(clock if i in population.infected else 0 for i in range(population.n)), tuple(population.a))


def exposure(population: Population, state: State, i: int) -> Fraction:
    """Agent i's exposure r_i: the share of its neighbours' weighted action that comes from the infected."""
    total = sum(g * state.actions[j] for j, g in population.neighbours(i))
    infected = sum(g * state.actions[j] for j, g in population.neighbours(i) if state.clocks[j])
    return Fraction(infected, total) if total else Fraction(0)


def best_response(population: Population, state: State, i: int) -> Fraction:
    """The action that agent i moves to: 1 if it is infected, and otherwise the largest that keeps it safe."""
    if state.clocks[i]:
        return Fraction(1)
    r = exposure(population, state, i)
    return min(Fraction(1), population.tau[i] / r) if r else Fraction(1)


def epoch(population: Population, state: State, mover: int) -> State:
    """The state one epoch on, if this agent is drawn to move."""
    actions = list(state.actions)
    actions[mover] = best_response(population, state, mover)
    # Exposure is measured with the new actions and the old infected set, so nothing cascades.
    midway = State(state.clocks, tuple(actions))
    clocks = list(state.clocks)
    for i in range(population.n):
        if not state.clocks[i]:
            if actions[i] * exposure(population, midway, i) > population.tau[i]:
                clocks[i] = population.recovery or 1
        elif population.recovery:
            clocks[i] -= 1
            if not clocks[i]:
                actions[i] = Fraction(0)
    return State(tuple(clocks), tuple(actions))
