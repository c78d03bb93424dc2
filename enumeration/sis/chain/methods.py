"""Choose how to solve the chain, from rough forecasts of the seconds that each method takes.

A forecast depends on the problem alone, so the choice repeats. It decides which true answer is given, never the answer.
"""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Generic, TypeVar

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain import lumped
from enumeration.sis.chain.answers import ProvedBounds, SickLaw, TimeLaw, is_within
from enumeration.sis.chain.forecasts import Forecast
from enumeration.sis.chain.persistence import can_last, might_last
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.rounding import ROUNDOFF, backward_roundings, forward_roundings

METHODS = ("auto", "exact", "enclosure")
LIFTED_PEOPLE, KERNEL_PEOPLE, LUMPED_STATES = 14, 26, 3_000

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Request:
    """`share` is the part of the time allowed that one problem may plan to use."""

    method: str
    tolerance: Fraction
    budget: Budget
    share: float = 1


@dataclass(frozen=True)
class _Plan(Generic[Answer]):
    """Rounding keeps the plan's answer from being narrower than about its `floor`."""

    name: str
    seconds: float
    run: Callable[[], Answer]
    floor: float = 0

    @property
    def kind(self) -> str:
        return self.name.partition(",")[0]


def is_endless(task: Problem, request: Request) -> bool:
    """Whether the time to eradication is found to have no finite mean. Each method proves for itself that it has."""
    return might_last(task) and task.states <= LUMPED_STATES and can_last(task, request.budget)


def value(task: Problem, request: Request) -> tuple[ProvedBounds, str]:
    """The time to eradication, or a patient zero's transmissions, with the name of the method used."""
    tolerance, budget, forecast = request.tolerance, request.budget, Forecast(task)
    plans: list[_Plan[ProvedBounds]] = []

    def eliminate() -> ProvedBounds:
        return ProvedBounds.exactly(lumped.exact_value(task, budget))

    def lift() -> ProvedBounds:
        from enumeration.sis.chain.lifting import lifted_value

        return ProvedBounds.exactly(lifted_value(task, budget))

    def enclose() -> ProvedBounds:
        from enumeration.sis.chain.enclosure import enclosed_value

        return enclosed_value(task, tolerance, budget)

    if task.states <= LUMPED_STATES:
        balls = partial(lumped.enclosed_value, task, tolerance, budget)
        plans.append(_Plan(_exact_name(task), forecast.exact_value(), eliminate))
        plans.append(_Plan("enclosure, lumped", forecast.ball_value(), balls))
    if 5 <= task.free <= LIFTED_PEOPLE:
        plans.append(_Plan("exact", forecast.lifted_value(), lift))
    if 1 <= task.free <= KERNEL_PEOPLE:
        scale = float(min(task.beta)) if task.patient_zero else 1  # The largest b is at least this.
        floor = 2 * backward_roundings(task.free) * ROUNDOFF * scale
        plans.append(_Plan("enclosure", forecast.kernel_value(tolerance), enclose, floor))
    found = None
    ranked = _ranked(plans, task, request)
    spare = next((plan for plan in ranked if plan.kind == "enclosure"), ranked[0])
    if spare.seconds < ranked[0].seconds / 8 and ranked[0].seconds > budget.seconds * request.share / 8:
        with contextlib.suppress(OutOfBudget):  # On a slow or busy machine, the exact method may not finish.
            found = spare.run(), spare.name
    for plan in ranked:  # Where double precision falls short, a slower method may not.
        try:
            bounds = plan.run()
        except OutOfBudget:
            if plan is ranked[-1] and not found:
                raise
            continue
        found = bounds, plan.name
        if is_within(bounds, tolerance):
            break
    assert found
    return found


def sick_law(task: Problem, steps: int, request: Request) -> tuple[SickLaw, str]:
    def enclose() -> SickLaw:
        from enumeration.sis.chain import enclosure

        return enclosure.sick_law(task, steps, request.budget)

    return _walk(task, steps, request, partial(lumped.sick_law, task, steps, request.budget), enclose, 2 * task.n)


def time_law(task: Problem, steps: int, request: Request) -> tuple[TimeLaw, str]:
    def enclose() -> TimeLaw:
        from enumeration.sis.chain import enclosure

        return enclosure.time_law(task, steps, request.budget)

    return _walk(task, steps, request, partial(lumped.time_law, task, steps, request.budget), enclose, steps)


def _walk(
    task: Problem,
    steps: int,
    request: Request,
    multiply: Callable[[int | None], Answer],
    enclose: Callable[[], Answer],
    outcomes: int,
) -> tuple[Answer, str]:
    """A law with about so many outcomes, from so many steps: exactly, in balls of some precision, or by the kernel."""
    forecast, plans = Forecast(task), []
    if task.states <= LUMPED_STATES:
        bits = 100 + request.tolerance.denominator.bit_length()
        plans.append(_Plan(_exact_name(task), forecast.exact_walk(steps, outcomes), partial(multiply, None)))
        plans.append(_Plan("enclosure, lumped", forecast.ball_walk(steps), partial(multiply, bits)))
    error = steps * forward_roundings(task.n, 1) * ROUNDOFF  # Relative, and some probability is 1/outcomes or more.
    if task.n <= KERNEL_PEOPLE and (request.tolerance > 4 * (error + ROUNDOFF) or not plans):
        plans.append(_Plan("enclosure", forecast.kernel_walk(steps), enclose, error / max(1, outcomes)))
    plan = _ranked(plans, task, request)[0]
    return plan.run(), plan.name


def _exact_name(task: Problem) -> str:
    return "exact, lumped" if task.states < 2 ** min(task.free, 200) - 0.5 else "exact"


def _ranked(plans: list[_Plan[Answer]], task: Problem, request: Request) -> list[_Plan[Answer]]:
    """The plans worth trying, in order. Exact ones lead if they should take under half the time allowed."""
    allowed = request.budget.seconds * request.share
    plans = sorted((plan for plan in plans if request.method in ("auto", plan.kind)), key=lambda plan: plan.seconds)
    if not plans:
        raise too_large(task, "an exact answer" if request.method == "exact" else "every method")
    fitting = [plan for plan in plans if plan.seconds <= 2 * allowed + 1]
    if not fitting and plans[0].floor <= request.tolerance:
        raise OutOfBudget(f"out of time: this would take about {plans[0].seconds / request.share:,.0f} s")
    fitting = [plan for plan in fitting if plan.floor <= request.tolerance]
    if not fitting:
        raise OutOfBudget(
            f"the tolerance is out of reach: {task.n} people need double precision, which cannot narrow a bound to "
            f"{max(plan.floor for plan in plans):.0e}; give a looser --tolerance"
        )
    return sorted(fitting, key=lambda plan: not (plan.kind == "exact" and plan.seconds <= allowed / 2))


def too_large(task: Problem, what: str = "every method") -> OutOfBudget:
    return OutOfBudget(f"{task.n:,} connected people with so little symmetry are too many for {what}")
