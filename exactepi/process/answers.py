"""Proved laws: choose a method, and turn its outcomes into a result."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Literal, TypeAlias

from enumeration.budget import Budget
from enumeration.process.after.horizon import infected_after, state_after
from enumeration.process.states.explored import RunsWanted
from enumeration.process.states.lumping import Census, census
from exactepi.process.gap import by_reduction, combined, reduction_at
from exactepi.process.inputs import LawRequest, Setup
from exactepi.process.limits import by_enumeration, by_theorem
from exactepi.process.outcomes import Found, Outcomes, infection, state_profile, totals
from exactepi.results.distribution import Distribution
from exactepi.running.work import budgeted, shortfall
from exactepi.values.errors import InputError

Method: TypeAlias = Literal["auto", "theorem", "reduction", "enumeration", "sample"]
# Sampling says little about bounds that are narrower than this.
WIDE = Fraction(1, 100)


def limit(setup: Setup, plan: LawRequest, method: str, tolerance: Fraction) -> Distribution:
    """The limiting law by the method asked for, with an estimate beside it if its bounds stay wide."""
    given = setup.arguments(of=plan.of, method=method, expand=plan.expand, tolerance=tolerance, timeout=plan.timeout)
    with budgeted(plan.timeout, "--of size, or --method sample") as budget:
        used, outcomes = _proved_limit(setup, method, tolerance, budget, RunsWanted(plan.samples, plan.seed, WIDE))
        advice = "a looser --tolerance, or --method sample"
        result = _distribution("limit", given, setup, used, outcomes, advice, budget)
    width = outcomes.explored.undecided
    if result.shortfall and width > WIDE and not budget.interrupted:
        from exactepi.process.sampled_limits import with_estimate  # These load Numba.
        from exactepi.process.unproved import with_estimate_of_the_rest

        return with_estimate_of_the_rest(result, setup, plan, outcomes) or with_estimate(result, setup, plan, width)
    return result


def after(setup: Setup, epochs: int, of: str, expand: bool, timeout: Fraction) -> Distribution:
    """The exact law after so many epochs."""
    given = setup.arguments(epochs=epochs, of=of, expand=expand, timeout=timeout)
    simpler_law = "" if of == "size" else " --of size,"
    advice = f"fewer --epochs,{simpler_law} `limit` or `simulate`"
    with budgeted(timeout, advice) as budget:
        classes = setup.lumped(budget)
        if of in ("size", "set"):
            censuses = Outcomes(infected_after(classes, epochs, budget), lambda counts: counts, lambda _: ())
            return _distribution("after", given, setup, "enumeration", censuses, advice, budget)
        profile = partial(state_profile, len(classes.members))
        states = Outcomes(state_after(classes, epochs, budget), partial(census, classes), profile)
        return _distribution("after", given, setup, "enumeration", states, advice, budget)


def _proved_limit(
    setup: Setup, method: str, tolerance: Fraction, budget: Budget, sampling: RunsWanted
) -> tuple[str, Outcomes[Census]]:
    """The method that gave the limit, and its outcomes."""
    theorem = reduction_at(setup) if method in ("auto", "reduction") else None
    if theorem:
        reduced = by_reduction(setup, theorem, tolerance, budget)
        if method == "reduction" or not theorem.silent:
            return "reduction", reduced
        enumerated = by_enumeration(setup, tolerance, budget)
        if enumerated.explored.stopped:
            return "reduction", combined(reduced, enumerated.explored, tolerance)
        return "enumeration", enumerated
    if method == "reduction":
        raise InputError(
            "the reduction needs the paper's case with n ≥ 3 and 0 < a/(n−1) < tau < 1/(n−1); use --method auto"
        )
    if method != "enumeration" and (stated := by_theorem(setup, budget)):
        return "theorem", stated
    if method == "theorem":
        raise InputError("no theorem of the paper gives the limit of this process; use --method auto")
    return "enumeration", by_enumeration(setup, tolerance, budget, sampling)


def _distribution(
    command: str,
    given: Mapping[str, object],
    setup: Setup,
    method: str,
    outcomes: Outcomes[Found],
    advice: str,
    budget: Budget,
) -> Distribution:
    budget.overtime()
    masses, stopped = totals(str(given["of"]), setup, outcomes, budget), outcomes.explored.stopped
    return Distribution(
        command=command,
        input=given,
        law=masses.law(setup, bool(given["expand"])),
        method=method,
        mean=masses.mean(setup.n),
        infection=infection(setup, outcomes, budget),
        cumulative=masses.cumulative(setup.n),
        shortfall=stopped and shortfall(stopped, advice),
    )
