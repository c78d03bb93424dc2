"""The chain's long-run numbers, and its laws over some steps."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import Budget
from enumeration.sis.chain import methods, persistence
from enumeration.sis.chain import reproduction as zeros
from enumeration.sis.chain.answers import ProvedBounds, SickLaw, TimeLaw, weighted_sum
from enumeration.sis.chain.problem import Problem, problem
from enumeration.sis.chain.symbolic import ANY_RATES, Factored, symbolic_values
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


def request_of(given: Given, budget: Budget, share: float = 1) -> methods.Request:
    return methods.Request(given.get("method", "auto"), given["tolerance"], budget, share)


def too_wide(values: Iterable[Quantity | Formula], given: Given) -> str | None:
    if all(isinstance(value, Formula) or is_narrow(value, given["tolerance"]) for value in values):
        return None
    return "the enclosure is wider than the tolerance; try a looser --tolerance, a larger --timeout or --method exact"


def _wants_formulas(setup: Setup, given: Given) -> bool:
    differing = [name for name in ("beta", "delta") if name in setup.differing]
    if given.get("symbolic") and differing:
        raise InputError(f"--symbolic gives a formula in one beta and one delta, and here {differing[0]} differs")
    return bool(given.get("symbolic"))


def _wants_numbers(given: Given) -> bool:
    return not given.get("symbolic") or not given.keys().isdisjoint(("beta", "delta", "steps"))


def reproduction(setup: Setup, given: Given, budget: Budget) -> Reproduction:
    game, formulas, method = setup.game(budget), None, "symbolic"
    r0: Quantity | Formula
    r_star: Quantity | Formula
    if _wants_formulas(setup, given):
        kinds = list(zeros.patient_zeros(game, ANY_RATES, budget))
        weights = [[kind.uniform for kind in kinds], [kind.by_degree for kind in kinds]]
        r0, r_star = found = _formulas([kind.task for kind in kinds], weights, budget)
        formulas = dict(zip(("r0", "r_star"), found, strict=True))
    if _wants_numbers(given):
        uniform, by_degree, method = zeros.reproduction(game, setup.rates, request_of(given, budget))
        r0, r_star = between(*uniform), between(*by_degree)
    return Reproduction(
        command="sis reproduction",
        input=given,
        r0=r0,
        r_star=r_star,
        method=method,
        formulas=formulas,
        notes=setup.notes,
        shortfall=too_wide([r0, r_star], given),
    )


def eradication(setup: Setup, given: Given, budget: Budget) -> Eradication:
    game, formulas, method = setup.game(budget), None, "symbolic"
    time: Quantity | Formula
    law = eradicated = None
    if _wants_formulas(setup, given):
        tasks = [problem(game, ANY_RATES, setup.infected, budget)] if setup.infected else []
        (time,) = _formulas(tasks, [[Fraction(1) for _ in tasks]], budget)
        formulas = {"expected_time": time}
    if _wants_numbers(given):
        time, chances, method = _eradication(setup, game, given, budget)
        if chances is not None:
            law, eradicated = (
                _time_law(chances) if setup.infected else (Law.from_mapping({0: Fraction(1)}, "time"), Fraction(1))
            )
    return Eradication(
        command="sis eradication",
        input=given,
        expected_time=time,
        method=method,
        law=law,
        eradicated=eradicated,
        formulas=formulas,
        notes=setup.notes,
        shortfall=too_wide([time] if law is None else [time, law.unlisted, *law.values()], given),
    )


def _eradication(
    setup: Setup, game: Game, given: Given, budget: Budget
) -> tuple[Quantity | Formula, TimeLaw | None, str]:
    """The mean, the law if steps are given, and the weakest method used."""
    steps, rates = given.get("steps"), setup.rates
    if persistence.is_certain(rates) or not setup.infected:
        time = persistence.certain_time(game, setup.infected, budget)
        return (
            INFINITY if time is None else Fraction(time),
            None if steps is None else _certain_law(time, steps),
            "exact",
        )
    task, request = problem(game, rates, setup.infected, budget), request_of(given, budget, 1 if steps is None else 0.5)
    # The law comes first, since a mean that runs out of time may still give bounds.
    law, law_method = (None, None) if steps is None else methods.time_law(task, steps, request)
    if methods.is_endless(task, request):
        return INFINITY, law, law_method or "exact"
    bounds, method = methods.value(task, request)
    return between(*bounds), law, min(method, law_method or method)  # "enclosure" sorts before "exact".


def _certain_law(time: int | None, steps: int) -> TimeLaw:
    ended = [ProvedBounds.exactly(1 if step == time else 0) for step in range(1, steps + 1)]
    return TimeLaw(ended, later=ProvedBounds.exactly(1 if time is None or time > steps else 0))


def _time_law(chances: TimeLaw) -> tuple[Law, Quantity]:
    """The law, and the probability of all the times that it lists."""
    law = Law.from_mapping({step: between(*bounds) for step, bounds in enumerate(chances.ended, 1)}, "time")
    lower, upper = 1 - chances.later.upper, 1 - chances.later.lower
    if lower < upper:  # A small chance is better known from its own terms.
        listed = weighted_sum([1] * len(chances.ended), chances.ended)
        lower, upper = max(lower, listed.lower), min(upper, listed.upper)
    return replace(law, unlisted=between(*chances.later)), between(lower, upper)


def _formulas(tasks: list[Problem], weights: Sequence[Sequence[Fraction]], budget: Budget) -> list[Formula]:
    return list(map(_formula, symbolic_values(tasks, weights, budget)))


def _formula(value: Factored) -> Formula:
    import sympy

    variables = sympy.symbols("beta delta")
    factors = (sympy.Poly.from_dict(terms, variables).as_expr() ** power for terms, power in value)
    return Formula.of(sympy.Mul(*factors))


def after(setup: Setup, given: Given, budget: Budget) -> Distribution:
    task = problem(setup.game(budget), setup.rates, setup.infected, budget, distinguish_sick=True)
    found, method = SickLaw(sizes=[ProvedBounds.exactly(1)], people=[]), "exact"
    if setup.infected:
        found, method = methods.sick_law(task, given["steps"], request_of(given, budget))
    chances = {i: between(*bounds) for i, bounds in zip(task.people, found.people, strict=True)}
    law = Law.from_mapping({size: between(*bounds) for size, bounds in enumerate(found.sizes)})
    return Distribution(
        command="sis after",
        input=given,
        law=law,
        method=method,
        mean=between(*weighted_sum(range(len(found.sizes)), found.sizes)),
        infection=ByLabel(setup.network.labels, (chances.get(i, Fraction(0)) for i in range(setup.n))),
        notes=setup.notes,
        shortfall=too_wide(law.values(), given),
    )
