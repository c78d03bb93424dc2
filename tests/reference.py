"""Slow answers straight from the literal rules, for the fast engines to be compared with."""

from collections import defaultdict
from fractions import Fraction

from enumeration.process import rules
from exactepi.values.quantities import span


def holds(quantity, value):
    lower, upper = span(quantity)
    return lower <= value <= upper


def overlap(first, second):
    return span(first)[0] <= span(second)[1] and span(second)[0] <= span(first)[1]


def marginal(law, key):
    totals = defaultdict(Fraction)
    for outcome, p in law.items():
        totals[key(outcome)] += p
    return dict(totals)


def population(process):
    return process._setup.population


def outcome_of(of, labels):
    return {
        "size": lambda state: len(state.infected),
        "set": lambda state: tuple(labels[i] for i in sorted(state.infected)),
        "actions": lambda state: state.actions,
        "action-sum": lambda state: sum(state.actions),
    }[of]


def laws_of_states(people, epochs):
    """The laws of S_0, …, S_T by the literal rules, with equal states merged and nothing lumped."""
    law = {rules.initial_state(people): Fraction(1)}
    yield law
    for _ in range(epochs):
        following = defaultdict(Fraction)
        for state, p in law.items():
            for mover in range(people.n):
                following[rules.epoch(people, state, mover)] += p / people.n
        law = following
        yield law


def played(people, order, state=None):
    state = state or rules.initial_state(people)
    for mover in order:
        state = rules.epoch(people, state, mover)
    return state


def plausible(estimate, value, samples):
    """A frequency within five standard errors. The seeds are fixed, so this cannot fail by chance from run to run."""
    return (
        abs(estimate.value - value) <= 5 * (float(value * (1 - value)) / samples) ** 0.5 + (0 < value < 1) * 3 / samples
    )
