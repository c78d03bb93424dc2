"""Slow answers straight from the literal rules, for the fast engines to be compared with."""

from collections import defaultdict
from fractions import Fraction

import sympy
from sympy.polys.matrices import DomainMatrix

from enumeration.process import rules
from enumeration.sis import rules as sis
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


def solve(states, row, constant):
    """x = b + P x over the given states."""
    steps = [row(state) for state in states]
    entries = [[int(s == t) - step.get(t, 0) for t in states] for s, step in zip(states, steps, strict=True)]
    matrix, right = (DomainMatrix.from_Matrix(sympy.Matrix(m)).to_field() for m in (entries, [*map(constant, states)]))
    return {s: Fraction(int(x.p), int(x.q)) for s, x in zip(states, matrix.lu_solve(right).to_Matrix(), strict=True)}


def eradication_time(game):
    plain = game._setup.game()
    states = [sick for sick in sis.subsets(range(plain.n)) if sick]
    return solve(states, lambda sick: sis.step_law(plain, game.beta, game.delta, sick), lambda _: 1)[
        game._setup.infected
    ]


def transmissions(game, zero):
    plain = game._setup.game()

    def expected(sick):
        social = sis.played(plain, sick)
        return game.beta * sum(zero in social and j in social for j in sis.rivals(plain, sick, zero))

    states = [sick for sick in sis.subsets(range(plain.n)) if zero in sick]
    return solve(states, lambda sick: sis.step_law(plain, game.beta, game.delta, sick), expected)[frozenset([zero])]


def reproduction_numbers(game):
    degrees = [len(others) for others in game._setup.game().neighbours]
    values = [transmissions(game, zero) for zero in range(len(degrees))]
    return sum(values) / len(values), sum(k * x for k, x in zip(degrees, values, strict=True)) / max(1, sum(degrees))


def sick_after(game, steps):
    plain, law = game._setup.game(), {game._setup.infected: Fraction(1)}
    for _ in range(steps):
        following = defaultdict(Fraction)
        for sick, p in law.items():
            for target, q in sis.step_law(plain, game.beta, game.delta, sick).items():
                following[target] += p * q
        law = following
    return law


def plausible(estimate, value, samples):
    """A frequency within five standard errors. The seeds are fixed, so this cannot fail by chance from run to run."""
    return (
        abs(estimate.value - value) <= 5 * (float(value * (1 - value)) / samples) ** 0.5 + (0 < value < 1) * 3 / samples
    )
