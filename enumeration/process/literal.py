"""All n^T orderings, one at a time: slow, obvious, and the reference for everything faster."""

from collections import Counter
from fractions import Fraction
from itertools import product

from enumeration.process.rules import Population, State, epoch, initial_state


def literal_law(population: Population, epochs: int) -> dict[State, Fraction]:
    """The law of S_T."""
    counts: Counter[State] = Counter()
    for order in product(range(population.n), repeat=epochs):
        state = initial_state(population)
        for mover in order:
            state = epoch(population, state, mover)
        counts[state] += 1
    return {state: Fraction(count, population.n**epochs) for state, count in counts.items()}
