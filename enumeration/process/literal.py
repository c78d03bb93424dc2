"""All n^T orderings, one at a time: slow, obvious, and the reference for everything faster."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from enumeration.process.rules import Population, State, epoch, initial_state


def literal_law(population: Population, epochs: int) -> dict[State, Fraction]:
    """The law of the state after so many epochs, found by playing every ordering."""

    def endings(state: State, left: int) -> Iterator[State]:
        if not left:
            yield state
            return
        for mover in range(population.n):
            yield from endings(epoch(population, state, mover), left - 1)

    counts = Counter(endings(initial_state(population), epochs))
    return {state: Fraction(count, population.n**epochs) for state, count in counts.items()}
