"""The chain's long-run numbers, and its laws over some steps."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from enumeration.budget import Budget
from enumeration.isolation import isolated
from enumeration.sis.chain import methods, persistence
from enumeration.sis.chain import reproduction as zeros
from enumeration.sis.chain.answers import EXACT, MethodUsed, ProvedBounds, SickLaw, TimeLaw, weakest, weighted_sum
from enumeration.sis.chain.problem import Problem, problem
from enumeration.sis.chain.symbolic import ANY_RATES, Factored, symbolic_values, term_count
from enumeration.sis.rules import Game
from exactepi.results.distribution import Distribution
from exactepi.results.sis.chain import Eradication, Reproduction
from exactepi.sis.inputs import Given, Setup
from exactepi.values.errors import InputError
from exactepi.values.formulas import INFINITY, Formula
from exactepi.values.labels import ByLabel
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, between, is_narrow

ADVICE = "`sis simulate`"
MAX_LAW_STEPS = 100_000
QUICK_TERMS = 1_000  # SymPy writes out so many terms in about a second.
SYMBOLIC = MethodUsed("symbolic")


def request_of(given: Given, budget: Budget, share: float = 1) -> methods.ChainRequest:
    """What the engines need to know of a call's arguments."""
    return methods.ChainRequest(given.get("method", "auto"), given["tolerance"], budget, share)


def too_wide(values: Iterable[Quantity | Formula], given: Given) -> str | None:
    """A result's shortfall, if any of the values is an enclosure wider than the tolerance."""
    if all(isinstance(value, Formula) or is_narrow(value, given["tolerance"]) for value in values):
        return None
    return "the enclosure is wider than the tolerance; try a looser --tolerance, a larger --timeout or --method exact"


def fallback_notes(method: MethodUsed) -> tuple[str, ...]:
    """A note that says why the answer is an enclosure, if none was asked for."""
    return (f"The answer is enclosed, as {method.why_not_exact}.",) if method.why_not_exact else ()


def or_infinite(bounds: ProvedBounds | None) -> Quantity | Formula:
    """The number within these bounds, or ∞ for None."""
    return INFINITY if bounds is None else between(*bounds)


def _wants_formulas(setup: Setup, given: Given) -> bool:
    differing = [name for name in ("beta", "delta") if name in setup.differing]
    if given.get("symbolic") and differing:
        raise InputError(f"--symbolic gives a formula in one beta and one delta, and here {differing[0]} differs")
    return bool(given.get("symbolic"))


def _wants_numbers(given: Given) -> bool:
    return not given.get("symbolic") or not given.keys().isdisjoint(("beta", "delta", "steps"))


def reproduction(setup: Setup, given: Given, budget: Budget) -> Reproduction:
    """The result of `sis reproduction`."""
    game, formulas, method = setup.game(budget), None, SYMBOLIC
    r0: Quantity | Formula
    r_star: Quantity | Formula
    if _wants_formulas(setup, given):
        kinds = list(zeros.patient_zeros(game, ANY_RATES, budget))
        weights = [[kind.uniform for kind in kinds], [kind.by_degree for kind in kinds]]
        r0, r_star = _formulas([kind.task for kind in kinds], weights, budget)
        formulas = {"r0": r0, "r_star": r_star}
    if _wants_numbers(given):
        uniform, by_degree, method = zeros.reproduction(game, setup.rates, request_of(given, budget))
        r0, r_star = between(*uniform), between(*by_degree)
    return Reproduction(
        command="sis reproduction",
        input=given,
        r0=r0,
        r_star=r_star,
        method=method.name,
        formulas=formulas,
        notes=(*setup.notes, *fallback_notes(method)),
        shortfall=too_wide([r0, r_star], given),
    )


class _ListedTimes(NamedTuple):
    """The law of the time to eradication, the probability of the times that it lists, and whether it is too wide."""

    law: Law | None = None
    eradicated: Quantity | None = None
    shortfall: str | None = None


def eradication(setup: Setup, given: Given, budget: Budget) -> Eradication:
    """The result of `sis eradication`."""
    game, formulas, method, listed = setup.game(budget), None, SYMBOLIC, _ListedTimes()
    time: Quantity | Formula
    if _wants_formulas(setup, given):
        tasks = [problem(game, ANY_RATES, setup.infected, budget)] if setup.infected else []
        (time,) = _formulas(tasks, [[Fraction(1) for _ in tasks]], budget)
        formulas = {"expected_time": time}
    if _wants_numbers(given):
        is_certain = persistence.is_certain(setup.rates) or not setup.infected
        time, listed, method = (_certain_time if is_certain else _random_time)(setup, game, given, budget)
    return Eradication(
        command="sis eradication",
        input=given,
        expected_time=time,
        method=method.name,
        law=listed.law,
        eradicated=listed.eradicated,
        formulas=formulas,
        notes=(*setup.notes, *fallback_notes(method)),
        shortfall=listed.shortfall or too_wide([time], given),
    )


def _random_time(
    setup: Setup, game: Game, given: Given, budget: Budget
) -> tuple[Quantity | Formula, _ListedTimes, MethodUsed]:
    """The mean, the law if steps are given, and the weakest method used."""
    task, steps = problem(game, setup.rates, setup.infected, budget), given.get("steps")
    request = request_of(given, budget, share=1 if steps is None else 0.5)
    listed, used = _ListedTimes(), []
    if steps is not None:  # The law comes first, since a mean that runs out of time may still give bounds.
        chances, law_method = methods.time_law(task, steps, request)
        listed = _listed_times(chances, given, budget)
        used.append(law_method)
    (mean,), method = methods.values_or_infinite(task, request)
    return or_infinite(mean), listed, weakest([*used, method])


def _certain_time(
    setup: Setup, game: Game, given: Given, budget: Budget
) -> tuple[Quantity | Formula, _ListedTimes, MethodUsed]:
    """The time when nothing is left to chance, and its law if steps are given."""
    path, steps, listed = persistence.certain_path(game, setup.infected, budget), given.get("steps"), _ListedTimes()
    if steps is not None:
        ends = not path.period and path.steps <= steps
        law = Law.from_mapping({path.steps: Fraction(1)} if ends else {}, "time")
        listed = _ListedTimes(replace(law, unlisted=Fraction(0 if ends else 1)), Fraction(1 if ends else 0))
    return INFINITY if path.period else Fraction(path.steps), listed, MethodUsed(EXACT)


def _listed_times(chances: TimeLaw, given: Given, budget: Budget) -> _ListedTimes:
    """The law as users get it. It may have 100,000 entries, so this too heeds the budget."""
    probabilities, shortfall = {}, None
    shortened = cache(between)  # A long tail is the same negligible chance again and again.
    for step, bounds in enumerate(chances.ended, 1):
        budget.check()
        probabilities[step] = between(*bounds) if bounds.lower else shortened(*bounds)
        shortfall = shortfall or too_wide([probabilities[step]], given)
    later = between(*chances.later)
    lower, upper = 1 - chances.later.upper, 1 - chances.later.lower
    if lower < upper:  # A small chance is better known from its own terms.
        summed = weighted_sum([1] * len(chances.ended), chances.ended, budget.check)
        lower, upper = max(lower, summed.lower), min(upper, summed.upper)
    law = replace(Law.from_mapping(probabilities, "time"), unlisted=later)
    return _ListedTimes(law, between(lower, upper), shortfall or too_wide([later], given))


def _formulas(tasks: list[Problem], weights: Sequence[Sequence[Fraction]], budget: Budget) -> list[Formula]:
    """The formulas. SymPy cannot be interrupted, so it writes out long ones in a child process."""
    values = symbolic_values(tasks, weights, budget)
    budget.status = lambda: "writing out the formulas"
    return [isolated(budget, _formula, value, needed=term_count(value) > QUICK_TERMS) for value in values]


def _formula(value: Factored) -> Formula:
    import sympy

    variables = sympy.symbols("beta delta")
    factors = (sympy.Poly.from_dict(terms, variables).as_expr() ** power for terms, power in value)
    return Formula.of(sympy.Mul(*factors))


def after(setup: Setup, given: Given, budget: Budget) -> Distribution:
    """The result of `sis after`."""
    task = problem(setup.game(budget), setup.rates, setup.infected, budget, distinguish_sick=True)
    found, method = SickLaw(sizes=[ProvedBounds.exactly(1)], people=[]), MethodUsed(EXACT)
    if setup.infected:
        found, method = methods.sick_law(task, given["steps"], request_of(given, budget))
    chances = {i: between(*bounds) for i, bounds in zip(task.people[: task.free], found.people, strict=True)}
    law = Law.from_mapping({size: between(*bounds) for size, bounds in enumerate(found.sizes)})
    never = Fraction(0)
    return Distribution(
        command="sis after",
        input=given,
        law=law,
        method=method.name,
        mean=between(*weighted_sum(range(len(found.sizes)), found.sizes, budget.check)),
        infection=ByLabel(setup.network.labels, (chances.get(i, never) for i in range(setup.n))),
        notes=(*setup.notes, *fallback_notes(method)),
        shortfall=too_wide(law.values(), given),
    )
