"""Choose how to solve the chain, from rough forecasts of the seconds that each method takes.

A forecast depends on the problem alone, so the choice repeats. It decides which true answer is given, never the answer.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Generic, TypeVar

from enumeration.budget import Budget, Cause, OutOfBudget
from enumeration.sis.chain import lumped, persistence
from enumeration.sis.chain.answers import (
    ENCLOSURE,
    EXACT,
    LUMPED_ENCLOSURE,
    LUMPED_EXACT,
    MethodUsed,
    ProvedBounds,
    SickLaw,
    TimeLaw,
    is_within,
)
from enumeration.sis.chain.forecasts import Forecast
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.rounding import ROUNDOFF, product_roundings, residual_roundings

METHODS = ("auto", "exact", "enclosure")
LIFTED_PEOPLE, KERNEL_PEOPLE, LUMPED_STATES = 14, 26, 3_000
FEWEST_LIFTED_PEOPLE = 5  # With fewer, elimination is done before SciPy has loaded.
SPARE_SHARE = 1 / 8  # An exact solve is long above this share of the time, and an enclosure quick below it.
SPARE_BITS = 100  # That a walk in balls may lose, beyond those of the tolerance.

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class ChainRequest:
    """How an answer is wanted. `share` is the part of the time allowed that one problem may plan to use."""

    method: str
    tolerance: Fraction
    budget: Budget
    share: float = 1

    @property
    def seconds(self) -> float:
        """The time that one problem may plan to use."""
        return self.budget.seconds * self.share


@dataclass(frozen=True)
class _Plan(Generic[Answer]):
    """One way to an answer. Rounding keeps the answer from being narrower than about its `floor`."""

    name: str
    seconds: float
    run: Callable[[], Answer]
    floor: float = 0

    @property
    def is_exact(self) -> bool:
        return self.name in (EXACT, LUMPED_EXACT)


def values_or_infinite(task: Problem, request: ChainRequest) -> tuple[list[ProvedBounds | None], MethodUsed]:
    """The expected sum of each of the problem's rewards, or None where that is infinite, with the method used.

    A chain too large to search is taken to end. Each method proves for itself that it does.
    """
    infinite = frozenset[int]()
    if persistence.might_last(task) and task.states <= LUMPED_STATES:
        infinite, stops = persistence.endless(task, request.budget)
        if task.symmetry.canonical(task.symmetry.pack(task.sick)) in stops:  # No finite reward is ever earned.
            count = len(task.rewards(task.turn(task.sick[: task.free])))
            return [None if k in infinite else ProvedBounds.exactly(0) for k in range(count)], MethodUsed(EXACT)
        if infinite:
            task = replace(task, stops=stops)
    sums, method = values(task, request)
    return [None if k in infinite else bounds for k, bounds in enumerate(sums)], method


def values(task: Problem, request: ChainRequest) -> tuple[list[ProvedBounds], MethodUsed]:
    """The expected sum of each of the problem's rewards, with the method used."""
    plans = _value_plans(task, request)
    ranked = _ranked(plans, task, request)
    why_not_exact = _why_not_exact(plans, task, request)
    sums, used, refusal = list[ProvedBounds](), None, None
    for plan in _with_spare(ranked, request):
        # Where double precision falls short, a slower method may not.
        if used and plan is not ranked[0] and all(is_within(bounds, request.tolerance) for bounds in sums):
            break
        try:
            sums, used = plan.run(), plan
        except OutOfBudget as reason:
            refusal = reason.stop
            if plan.is_exact:
                why_not_exact = f"the exact method was stopped ({reason})"
    if used is None:
        assert refusal is not None
        raise OutOfBudget(refusal.message, refusal.cause)
    return sums, _used(used, why_not_exact, request)


def _with_spare(ranked: list[_Plan[Answer]], request: ChainRequest) -> list[_Plan[Answer]]:
    """The plans, with a quick enclosure before a long exact solve, which on a slow or busy machine may not finish."""
    first = ranked[0]
    spare = next((plan for plan in ranked if not plan.is_exact), first)
    if spare.seconds < first.seconds * SPARE_SHARE and first.seconds > request.seconds * SPARE_SHARE:
        return [spare, *(plan for plan in ranked if plan is not spare)]
    return ranked


def _value_plans(task: Problem, request: ChainRequest) -> list[_Plan[list[ProvedBounds]]]:
    """Every method that can take the problem. Those on the whole chain load NumPy, and so are imported late."""
    tolerance, budget, forecast = request.tolerance, request.budget, Forecast(task)

    def lift() -> list[ProvedBounds]:
        from enumeration.sis.chain.lifting import lifted_values

        return lifted_values(task, budget)

    def enclose() -> list[ProvedBounds]:
        from enumeration.sis.chain.enclosed_burden import enclosed_burden
        from enumeration.sis.chain.enclosure import enclosed_values

        return enclosed_burden(task, tolerance, budget) if task.costs else enclosed_values(task, tolerance, budget)

    plans = []
    if task.states <= LUMPED_STATES:
        balls = partial(lumped.enclosed_values, task, tolerance, budget)
        plans.append(_Plan(_exact_name(task), forecast.exact_value(), partial(lumped.exact_values, task, budget)))
        plans.append(_Plan(LUMPED_ENCLOSURE, forecast.ball_value(), balls))
    if task.stops:
        return plans
    if FEWEST_LIFTED_PEOPLE <= task.free <= LIFTED_PEOPLE:
        plans.append(_Plan(EXACT, forecast.lifted_value(), lift))
    if 1 <= task.free <= KERNEL_PEOPLE:
        least_reward = float(min(task.beta)) if task.patient_zero else 1  # The largest b is at least this.
        floor = 2 * residual_roundings(task.free) * ROUNDOFF * least_reward
        plans.append(_Plan(ENCLOSURE, forecast.kernel_value(tolerance), enclose, floor))
    return plans


def sick_law(task: Problem, steps: int, request: ChainRequest) -> tuple[SickLaw, MethodUsed]:
    """The law of who is sick after some steps, with the method used."""

    def enclose() -> SickLaw:
        from enumeration.sis.chain import enclosure

        return enclosure.sick_law(task, steps, request.budget)

    return _walk(task, steps, request, partial(lumped.sick_law, task, steps, request.budget), enclose, 2 * task.free)


def time_law(task: Problem, steps: int, request: ChainRequest) -> tuple[TimeLaw, MethodUsed]:
    """The law of the time to eradication up to some step, with the method used."""

    def enclose() -> TimeLaw:
        from enumeration.sis.chain import enclosure

        return enclosure.time_law(task, steps, request.budget)

    return _walk(task, steps, request, partial(lumped.time_law, task, steps, request.budget), enclose, steps)


def _walk(
    task: Problem,
    steps: int,
    request: ChainRequest,
    multiply: Callable[[int | None], Answer],
    enclose: Callable[[], Answer],
    outcomes: int,
) -> tuple[Answer, MethodUsed]:
    """A law with about so many outcomes, from so many steps: exactly, in balls of some precision, or by the kernel."""
    forecast, plans = Forecast(task), []
    if task.states <= LUMPED_STATES:
        bits = SPARE_BITS + request.tolerance.denominator.bit_length()
        plans.append(_Plan(_exact_name(task), forecast.exact_walk(steps, outcomes), partial(multiply, None)))
        plans.append(_Plan(LUMPED_ENCLOSURE, forecast.ball_walk(steps, outcomes), partial(multiply, bits)))
    # The error is relative, on either side, and some probability is 1/outcomes or more.
    width = 2 * (steps * product_roundings(task.free) + task.free) * ROUNDOFF
    if task.free <= KERNEL_PEOPLE and (request.tolerance > 2 * width or not plans):
        plans.append(_Plan(ENCLOSURE, forecast.kernel_walk(steps, outcomes), enclose, width / max(1, outcomes)))
    plan = _ranked(plans, task, request)[0]
    return plan.run(), _used(plan, _why_not_exact(plans, task, request), request)


def _exact_name(task: Problem) -> str:
    return LUMPED_EXACT if task.states < 2**task.free else EXACT


def _ranked(plans: list[_Plan[Answer]], task: Problem, request: ChainRequest) -> list[_Plan[Answer]]:
    """The plans worth trying, in order. Exact ones lead if they should take under half the time allowed."""
    if request.method != "auto":
        plans = [plan for plan in plans if plan.is_exact == (request.method == "exact")]
    plans = sorted(plans, key=lambda plan: plan.seconds)
    if not plans:
        raise too_large(task, "an exact answer" if request.method == "exact" else "every method")
    fitting = [plan for plan in plans if plan.seconds <= 2 * request.seconds + 1]  # A forecast is only rough.
    if not fitting and plans[0].floor <= request.tolerance:
        raise OutOfBudget(f"out of time: this would take about {plans[0].seconds / request.share:,.0f} s", Cause.TIME)
    fitting = [plan for plan in fitting if plan.floor <= request.tolerance]
    if not fitting:
        raise OutOfBudget(
            f"the tolerance is out of reach: {task.n} people need double precision, which cannot narrow a bound to "
            f"{max(plan.floor for plan in plans):.0e}; give a looser --tolerance"
        )
    leading = [plan for plan in fitting if plan.is_exact and plan.seconds <= request.seconds / 2]
    return [*leading, *(plan for plan in fitting if plan not in leading)]


def _why_not_exact(plans: list[_Plan[Answer]], task: Problem, request: ChainRequest) -> str:
    """Why no exact plan would lead."""
    forecasts = [plan.seconds / request.share for plan in plans if plan.is_exact]
    if not forecasts:
        return str(too_large(task, "an exact answer"))
    seconds = float(f"{min(forecasts):.2g}")
    return (
        f"an exact answer would take about {seconds:,g} s, which is over half of the {request.budget.seconds:,g} s "
        "allowed; for one, give --method exact and a --timeout above that"
    )


def _used(plan: _Plan[Answer], why_not_exact: str, request: ChainRequest) -> MethodUsed:
    fell_back = request.method == "auto" and not plan.is_exact
    return MethodUsed(plan.name, why_not_exact if fell_back else None)


def too_large(task: Problem, what: str = "every method") -> OutOfBudget:
    """The refusal of a problem that is too large for `what`."""
    people = task.free + task.patient_zero
    return OutOfBudget(f"{people:,} connected people with so little symmetry are too many for {what}")
