"""When the epidemic can spread no further, stated once and on the literal state.

Engines stop following a run at a settled state. Each has a faster copy of the test for its own kind of state, and every
copy is tested against this one. The proof is in docs/methods-process.md.
"""

from enumeration.process.rules import Population, State, exposure


def calm(population: Population, state: State) -> bool:
    """Whether no healthy agent is over-exposed."""
    healthy = (i for i in range(population.n) if not state.clocks[i])
    return all(state.actions[i] * exposure(population, state, i) <= population.tau[i] for i in healthy)


def settled(population: Population, state: State) -> bool:
    """Whether the state is settled, so that no ordering from it infects anyone. Other states may be harmless too."""
    if not calm(population, state):
        return False
    rising = [j for j in state.infected if state.actions[j] < 1]
    if population.recovery:  # Even a rise that nobody healthy sees today can infect a neighbour who has recovered.
        return not rising
    return all(
        state.clocks[i] or _surrounded(population, state, i) for j in rising for i, _ in population.neighbours(j)
    )


def _surrounded(population: Population, state: State, i: int) -> bool:
    """Whether all of i's neighbours are infected and its exposure is already 1, so that it cannot grow."""
    return all(state.clocks[j] for j, _ in population.neighbours(i)) and exposure(population, state, i) == 1
