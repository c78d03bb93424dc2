"""The chain and the stage game, written out in full."""

from itertools import compress

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain.listing import listing
from exactepi.results.sis.export import ChainState, Export, Outcome
from exactepi.sis.inputs import Given, Setup
from exactepi.sis.stage import initial_stage
from exactepi.values.labels import named
from exactepi.values.numbers import printable

MAX_TRANSITIONS, MAX_PLAYERS = 2_000_000, 16
MAX_DIGITS = 200_000_000  # In all the fractions together.
DIGITS_PER_BIT = 0.6  # Of a fraction's two terms, for each bit of its denominator.
ADVICE = "a smaller network"


def chain(setup: Setup, given: Given, budget: Budget) -> Export:
    """The result of `sis export` for the chain."""
    states, digits = [], 0.0
    for row in listing(setup.game(budget), setup.rates, setup.infected, MAX_TRANSITIONS, budget):
        digits += sum(DIGITS_PER_BIT * p.denominator.bit_length() for p in row.targets.values())
        if digits > MAX_DIGITS:
            raise OutOfBudget(f"the chain's fractions have more than {MAX_DIGITS:,} digits, which is the limit")
        probabilities = tuple(map(printable, row.targets.values()))
        states.append(ChainState(named(setup.network.labels, row.sick), tuple(row.targets), probabilities))
    return Export(command="sis export", input=given, states=tuple(states), notes=setup.notes)


def game(setup: Setup, given: Given, budget: Budget) -> Export:
    """The result of `sis export` for the stage game."""
    if setup.n > MAX_PLAYERS:
        raise OutOfBudget(f"a stage game is written out for at most {MAX_PLAYERS} people, and there are {setup.n:,}")
    stage, paid = initial_stage(setup, budget)
    profiles = []
    for mask in range(1 << setup.n):  # The first person's action changes fastest, as Gambit expects.
        budget.check()
        social = [bool(mask >> i & 1) for i in range(setup.n)]
        payoffs = paid.payoffs(social, stage.contacts(social))
        profiles.append(Outcome(tuple(compress(setup.network.labels, social)), tuple(payoffs)))
    return Export(command="sis export", input=given, profiles=tuple(profiles), notes=setup.notes)
