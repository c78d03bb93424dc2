"""Choose how to solve the chain, from rough forecasts of the seconds that each method takes.

A forecast depends on the problem alone, so the choice repeats. It decides which true answer is given, never the answer.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain import lumped
from enumeration.sis.chain.lumped import Bounds
from enumeration.sis.chain.problem import Problem, problem
from enumeration.sis.chain.symmetry import Symmetry
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import eliminate, limits

METHODS = ("auto", "exact", "enclosure")
LIFTED_PEOPLE, KERNEL_PEOPLE, LUMPED_STATES = 13, 23, 3_000
LARGEST_COMPONENT = 3_000  # No symmetry brings more people than this within LUMPED_STATES.


@dataclass(frozen=True)
class Request:
    """`share` is the part of the time allowed that one problem may plan to use."""

    beta: Fraction
    delta: Fraction
    method: str
    tolerance: Fraction
    budget: Budget
    share: float = 1


@dataclass(frozen=True)
class _Plan:
    name: str
    exact: bool
    seconds: float
    run: Callable[[], Any]


def value(task: Problem, request: Request) -> tuple[Bounds, str]:
    """The time to eradication, or a patient zero's transmissions, with the name of the method used."""
    beta, delta, tolerance, budget = request.beta, request.delta, request.tolerance, request.budget
    free, (states, filling, bits) = task.n - task.patient_zero, _sizes(task, request)
    plans = []

    def lift() -> Bounds:
        from enumeration.sis.chain.lifting import lifted_value

        return _both(lifted_value(task, beta, delta, budget))

    def enclose() -> Bounds:
        from enumeration.sis.chain.enclosure import enclosed_value

        return enclosed_value(task, beta, delta, tolerance, budget)

    if states <= LUMPED_STATES:
        name = "exact, lumped" if states < 2**free - 0.5 else "exact"
        seconds = filling * (1 + bits / 150) + 6e-9 * states**3 * (bits / 60) * (1 + bits / 60)
        plans.append(_Plan(name, True, seconds, lambda: _both(lumped.exact_value(task, beta, delta, budget))))
        seconds = 0.5 + 3 * filling + 1e-7 * states**3
        balls = partial(lumped.enclosed_value, task, beta, delta, tolerance, budget)
        plans.append(_Plan("enclosure, lumped", False, seconds, balls))
    if 6 <= free <= LIFTED_PEOPLE:
        digits = 2**free * bits / 10
        plans.append(_Plan("exact", True, 0.1 + digits * (1e-4 + 4**free * (4e-10 + bits * 8e-12)), lift))
    if 1 <= free <= KERNEL_PEOPLE:
        plans.append(_Plan("enclosure", False, 0.4 + 1.2e-8 * 3**free, enclose))
    found = None
    ranked = _ranked(plans, task, request)
    for plan in ranked:  # Where double precision falls short, a slower method may not.
        try:
            lower, upper = plan.run()
        except OutOfBudget:
            if plan is ranked[-1] and not found:
                raise
            continue
        found = (lower, upper), plan.name
        if upper - lower <= tolerance * max(Fraction(1), lower):
            break
    assert found
    return found


def law_after(task: Problem, steps: int, request: Request) -> tuple[list[Bounds], list[Bounds], str]:
    beta, delta, budget = request.beta, request.delta, request.budget
    states, filling, bits = _sizes(task, request)
    plans = []

    def enclose() -> tuple[list[Bounds], list[Bounds]]:
        from enumeration.sis.chain.enclosure import enclosed_law

        return enclosed_law(task, beta, delta, steps, budget)

    if states <= LUMPED_STATES:
        name, words = "exact, lumped" if states < 2**task.n - 0.5 else "exact", 1 + 2 * bits / 64
        seconds = filling * (2 + bits / 150) + states**2 * steps * (5e-8 + 1e-9 * steps * words**2)
        seconds += 4e-9 * task.n * (steps * words) ** 2  # Reducing the fractions.
        multiply = partial(lumped.law_after, task, beta, delta, steps, budget)
        plans.append(_Plan(name, True, seconds, multiply))
        precision = 100 + request.tolerance.denominator.bit_length()
        seconds = 0.5 + 3 * filling + 1e-7 * states**2 * steps
        plans.append(_Plan("enclosure, lumped", False, seconds, partial(multiply, precision)))
    if task.n <= KERNEL_PEOPLE and (request.tolerance > 2e-13 * steps or not plans):
        plans.append(_Plan("enclosure", False, 0.4 + steps * (1e-5 + 1.5e-9 * 3**task.n), enclose))
    plan = _ranked(plans, task, request)[0]
    sizes, people = plan.run()
    return sizes, people, plan.name


def patient_zeros(game: Game, budget: Budget) -> Iterator[tuple[Problem, Fraction, Fraction]]:
    """One of each kind who transmits at all, with the kind's weight in R0 and in R*."""
    kinds: Any = ((i, 1) for i in range(game.n))
    if game.n <= LARGEST_COMPONENT:
        symmetry = Symmetry(game.neighbours, [0] * game.n)
        orbits = [[i for c in orbit for i in symmetry.members[c]] for orbit in symmetry.class_orbits]
        kinds = ((orbit[0], len(orbit)) for orbit in orbits)
    transmits: dict[int, bool] = {}
    for zero, count in kinds:
        budget.check()
        degree = len(game.neighbours[zero])
        if degree not in transmits:
            # Until the first transmission the game is a star around patient zero, and stays that one game.
            stage = eliminate([(0, j + 1) for j in range(degree)], [1] + [0] * degree, limits(game))
            transmits[degree] = stage.contacts(stage.social())[0] > 0
        if transmits[degree]:
            task = problem(game, [zero], patient_zero=True)
            if task.n > LARGEST_COMPONENT or (task.n > KERNEL_PEOPLE + 1 and task.symmetry.states > 2 * LUMPED_STATES):
                raise _too_large(task)
            yield task, Fraction(count, game.n), Fraction(count * degree, 2 * len(game.pairs))


def reproduction(game: Game, request: Request) -> tuple[Bounds, Bounds, str]:
    """R0 and R*, with the name of the method used."""
    zeros = list(patient_zeros(game, request.budget))
    # Half the tolerance each, since an error may be absolute in one term and relative in the sum.
    each = replace(request, tolerance=request.tolerance / 2, share=request.share / max(1, len(zeros)))
    found = [value(task, each) for task, _, _ in zeros]

    def mean(weights: list[Fraction]) -> Bounds:
        terms = [(w * lower, w * upper) for w, ((lower, upper), _) in zip(weights, found, strict=True)]
        return sum((term[0] for term in terms), Fraction(0)), sum((term[1] for term in terms), Fraction(0))

    weakest = min((name for _, name in found), default="exact")  # "enclosure" sorts before "exact".
    return mean([uniform for _, uniform, _ in zeros]), mean([by_degree for _, _, by_degree in zeros]), weakest


def _both(number: Fraction) -> Bounds:
    return number, number


def _sizes(task: Problem, request: Request) -> tuple[float, float, float]:
    """The number of lumped states, the seconds to list their transitions, and the bits in a typical probability."""
    if task.n > LARGEST_COMPONENT:
        raise _too_large(task)
    symmetry = task.symmetry
    states, packed = symmetry.states / (1 + task.patient_zero), 2 ** min(symmetry.bits, 200.0) / (1 + task.patient_zero)
    edges = min(len(task.pairs) / 2.5, task.n * max(task.limits.weak) / 2)
    bits = task.n / 2 * math.log2(request.delta.denominator) + edges * math.log2(request.beta.denominator)
    convolving = max(len(group) for group in symmetry.members) ** 2 / 6
    return states, states * (5e-7 * packed + 3e-7 * convolving + 2e-7 * len(task.pairs)), bits + 1


def _ranked(plans: list[_Plan], task: Problem, request: Request) -> list[_Plan]:
    """The plans worth trying, in order. Exact ones lead if they should take under half the time allowed."""
    allowed = request.budget.seconds * request.share
    plans = sorted(
        (p for p in plans if request.method in ("auto", ("enclosure", "exact")[p.exact])), key=lambda p: p.seconds
    )
    if not plans:
        raise _too_large(task, "an exact answer" if request.method == "exact" else "every method")
    fitting = [plan for plan in plans if plan.seconds <= 2 * allowed + 1]
    if not fitting:
        raise OutOfBudget(f"out of time: this would take about {plans[0].seconds / request.share:,.0f} s")
    return sorted(fitting, key=lambda plan: not (plan.exact and plan.seconds <= allowed / 2))


def _too_large(task: Problem, what: str = "every method") -> OutOfBudget:
    return OutOfBudget(f"{task.n:,} connected people with so little symmetry are too many for {what}")
