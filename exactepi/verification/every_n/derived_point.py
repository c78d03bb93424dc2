"""A derivation at a whole point: the values of its thresholds, and its law or its moment there."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import Budget, Cause, OutOfBudget
from exactepi.derivation.to_sympy import symbol
from exactepi.process.gap import by_reduction
from exactepi.process.inputs import read_setup
from exactepi.process.outcomes import law_of
from exactepi.results.derivation import OPEN, Derivation
from exactepi.results.regime_values import Place, law_at, locate, moment_at
from exactepi.running.work import shortfall
from exactepi.theory import gap
from exactepi.values.errors import BudgetError
from exactepi.values.laws import Law

# Writing an outcome as JSON takes about eight times as long as listing it, so listing gets this share of the time left.
LISTING_SHARE = 1 / 10
# `derive` gives the reduction a short effort, and `limit` a long one. Past so many agents it gives only the formula.
REDUCED_AGENTS = 1_000
REDUCED_WIDTH = Fraction(1, 10**6)


def with_values(result: Derivation, point: Mapping[str, Fraction], budget: Budget) -> Derivation:
    """The result with its values at the point. If the budget ends first, it keeps its theorem and says so."""
    place = locate(result.regimes, point)
    if place is None:
        result = replace(result, notes=(f"{OPEN[0].upper()}{OPEN[1:]}.",))
    else:
        values = {name: place.number(symbol(name)) for name in place.regime.thresholds}
        result = replace(result, regimes=(replace(place.regime, values=values or None),))
    try:
        return replace(result, reduction=_reduced(point, budget)) if place is None else _answered(result, place, budget)
    except OutOfBudget as reason:
        return replace(result, shortfall=result.shortfall or shortfall(reason, "--of mean" if place else "`limit`"))
    except BudgetError as error:
        return replace(result, shortfall=str(error))


def _answered(result: Derivation, place: Place, budget: Budget) -> Derivation:
    if result.input["of"] == "mean":
        return replace(result, mean=moment_at(place))
    if result.input["of"] == "variance":
        return replace(result, variance=moment_at(place))
    kept_for_writing = budget.remaining * (1 - LISTING_SHARE)

    def poll() -> None:
        budget.check()
        if budget.remaining < kept_for_writing:
            raise OutOfBudget(f"this law has too many outcomes to write in {budget.seconds:g} s", Cause.TIME)

    return replace(result, law=law_at(place, result.input["of"], result.limit_action, poll))


def _reduced(point: Mapping[str, Fraction], budget: Budget) -> Law | None:
    """The law of the number infected by the reduction, where that applies."""
    n, a, tau = int(point["n"]), point["a"], point["tau"]
    theorem = gap.reduction(n, a, tau)
    if theorem is None or point.get("a1", a) != a or n > REDUCED_AGENTS:
        return None
    setup = read_setup(None, n, a, tau, None, None, None)
    outcomes = by_reduction(setup, theorem, REDUCED_WIDTH, budget, brief=True)
    budget.check_time()  # Bounds that the clock cut short would not repeat.
    return law_of("size", setup, outcomes, False, budget)
