"""The lemmas, observations and remarks on the best-response process, which `verify --all` adds."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.recovery.extinction import extinction
from enumeration.process.rules import Population, State
from exactepi.process.inputs import Setup
from exactepi.results.report import Check
from exactepi.theory.exactness import Expr, fraction, true_at
from exactepi.theory.karmakar import lemmas
from exactepi.theory.karmakar.claims import Setting, Subject, applicable, values
from exactepi.theory.remarks import REMARKS
from exactepi.values.quantities import between
from exactepi.verification.conjectures import Meanings, check_conjectures
from exactepi.verification.process.orderings import choice_of, snapshot, walk
from exactepi.verification.verdicts import attempted, compare, equality, judge, tally

MAX_AGENTS = 20  # With more, the work allowed reaches only the shortest orderings.
_ENOUGH = Fraction(1, 100)  # A tolerance that tells two expected times apart.


def minor_checks(
    setup: Setup, setting: Setting, point: Mapping[Expr, Expr], facts: Meanings
) -> tuple[list[Check], list[str]]:
    """The checks of the minor statements that apply, and notes on how far those checks go."""
    budget, checks, notes = facts.budget, list[Check](), list[str]()
    if setting is Setting.PAPER:
        checks += check_conjectures(REMARKS, facts)[0]
        if true_at(lemmas.SLOWER.hypotheses, point):
            checks += attempted([lemmas.SLOWER], lambda: [_slower(setup, budget)])
    if setup.n > MAX_AGENTS:
        return checks, [f"The lemmas are checked for at most {MAX_AGENTS} agents."]
    claims = [
        claim
        for general, group in lemmas.OF_EPOCHS.items()
        for claim in group
        if setting.value <= general.value and true_at(claim.hypotheses, point)
    ]

    def on_orderings() -> Iterator[Check]:
        epochs, depth = walk(setup.population, point, budget)
        labels = setup.network.labels
        cases = [(epoch, "--order " + ",".join(str(labels[i]) for i in order)) for epoch, order in epochs]
        if depth:
            notes.append(
                f"The lemmas are checked on orderings up to length {depth}, which is no proof for longer ones."
            )
        shortest_first = sorted(cases, key=lambda case: len(case[1]))
        return tally(claims, shortest_first, f"to length {depth}" if depth else "any length")

    checks += attempted(claims, on_orderings)
    if setting is not Setting.ANY and not setup.recovery:
        claimed = [lemmas.NO_DEVIATION, lemmas.UNIQUE, lemmas.SAME_LIMIT]
        checks += attempted(claimed, lambda: _on_equilibria(setup.population, point, budget))
    return checks, notes


def _slower(setup: Setup, budget: Budget) -> Check:
    kappa = setup.recovery or 0
    now, later = (
        between(*extinction(replace(setup, recovery=k).classes, _ENOUGH, budget).mean) for k in (kappa, kappa + 1)
    )
    row = compare(f"expected time at κ = {kappa}, beside κ = {kappa + 1}", now, "<", later, _ENOUGH)
    return judge(lemmas.SLOWER.name, lemmas.SLOWER.about, [row], _ENOUGH)


def _on_equilibria(population: Population, point: Mapping[Expr, Expr], budget: Budget) -> Iterator[Check]:
    n, size = population.n, len(population.infected)
    (theorem,) = (claim for claim in applicable(Setting.COMPLETE, point) if claim.subject is Subject.NASH)
    action = values(theorem.printed, theorem.subject, point).get(size, Fraction(1))
    profile = tuple(Fraction(1) if i in population.infected else action for i in range(n))
    state = replace(rules.initial_state(population), actions=profile)
    choices = [(choice_of(population, state, i, profile[i]), f"the agent in place {i + 1}") for i in range(n)]
    yield from tally([lemmas.NO_DEVIATION], choices, "all agents")
    count = sum(ways for _, ways in _equilibria(population, size, budget))
    row = equality("number of equilibria", Fraction(1), Fraction(count), Fraction(0))
    yield judge(lemmas.UNIQUE.name, lemmas.UNIQUE.about, [row], Fraction(0))
    limits = [(snapshot(x), f"{m} infected") for m in range(size, n) for x, _ in _equilibria(population, m, budget)]
    yield from tally([lemmas.SAME_LIMIT], limits, "all equilibria")


def _equilibria(population: Population, infected: int, budget: Budget) -> Iterator[tuple[State, int]]:
    """Every profile of best responses on the complete graph, with so many infected, and the ways to arrange it.

    Some of the healthy play 1. Each of the others plays τ/r, which is linear in the actions, so that there is one
    system to solve for each number of them. It is singular only where its equations add up to 0 = a positive number.
    """
    from flint import fmpq, fmpq_mat

    n, tau = population.n, population.tau[0]
    share = fmpq(tau.numerator, tau.denominator * infected)
    for below in range(n - infected + 1):
        budget.check()
        system = fmpq_mat(below, below, [1 if i == j else -share for i in range(below) for j in range(below)])
        if not system.det():
            continue
        solution = system.solve(fmpq_mat(below, 1, [share * (n - below)] * below))
        actions = [fraction(x) for x in solution.entries()]
        state = State((1,) * infected + (0,) * (n - infected), (Fraction(1),) * (n - below) + tuple(actions))
        if all(0 <= x < 1 for x in actions) and all(
            rules.best_response(population, state, i) == state.actions[i] for i in reversed(range(n))
        ):
            yield state, math.comb(n - infected, below)
