"""The chain's long-run numbers, and its law after some steps."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from enumeration.budget import Budget
from enumeration.sis.chain import methods
from enumeration.sis.chain.lumped import Bounds, Factored, symbolic_values
from enumeration.sis.chain.problem import Problem, certain_time, problem
from enumeration.sis.stage.elimination import Limits, limits
from exactepi.networks import graphs
from exactepi.results.distribution import Distribution
from exactepi.results.sis.chain import Empathy, EmpathyRange, Eradication, Reproduction
from exactepi.sis.inputs import Setup
from exactepi.values.formulas import INFINITY, Formula
from exactepi.values.labels import ByLabel
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, between, is_narrow, span

ADVICE = "`sis simulate`"


def _request(setup: Setup, given: dict[str, Any], budget: Budget) -> methods.Request:
    return methods.Request(setup["beta"], setup["delta"], given.get("method", "auto"), given["tolerance"], budget)


def _too_wide(values: Iterable[Any], given: dict[str, Any]) -> str | None:
    if all(isinstance(value, Formula) or is_narrow(value, given["tolerance"]) for value in values):
        return None
    return "the enclosure is wider than the tolerance; try a looser --tolerance, a larger --timeout or --method exact"


def _has_numbers(given: dict[str, Any]) -> bool:
    return not given.get("symbolic") or "beta" in given or "delta" in given


def reproduction(setup: Setup, given: dict[str, Any], budget: Budget) -> Reproduction:
    game, formulas = setup.game(), None
    values: dict[str, Any] = {}
    if given.get("symbolic"):
        zeros = list(methods.patient_zeros(game, budget))
        weights = [[uniform for _, uniform, _ in zeros], [by_degree for _, _, by_degree in zeros]]
        values = formulas = _formulas(["r0", "r_star"], [zero[0] for zero in zeros], weights, budget)
    method = "symbolic"
    if _has_numbers(given):
        r0, r_star, method = methods.reproduction(game, _request(setup, given, budget))
        values = {"r0": between(*r0), "r_star": between(*r_star)}
    wide = _too_wide(values.values(), given)
    return Reproduction(
        command="sis reproduction", input=given, **values, method=method, formulas=formulas, shortfall=wide
    )


def eradication(setup: Setup, given: dict[str, Any], budget: Budget) -> Eradication:
    task, formulas = problem(setup.game(), setup.infected), None
    values: dict[str, Any] = {}
    if given["symbolic"]:
        values = formulas = _formulas(["expected_time"], [task] * bool(task.n), [[Fraction(1)] * bool(task.n)], budget)
    method = "symbolic"
    if _has_numbers(given):
        time, method = _expected_time(task, _request(setup, given, budget))
        values = {"expected_time": time}
    wide = _too_wide(values.values(), given)
    return Eradication(
        command="sis eradication", input=given, **values, method=method, formulas=formulas, shortfall=wide
    )


def _expected_time(task: Problem, request: methods.Request) -> tuple[Quantity | Formula, str]:
    if task.n and request.beta * request.delta < 1:
        bounds, method = methods.value(task, request)
        return between(*bounds), method
    time = certain_time(task, request.budget)
    return INFINITY if time is None else Fraction(time), "exact"


def _formulas(
    names: list[str], tasks: list[Problem], weights: Sequence[Sequence[Fraction]], budget: Budget
) -> dict[str, Formula]:
    return {name: _formula(value) for name, value in zip(names, symbolic_values(tasks, weights, budget), strict=True)}


def _formula(value: Factored) -> Formula:
    import sympy

    variables = sympy.symbols("beta delta")
    factors = (sympy.Poly.from_dict(terms, variables).as_expr() ** power for terms, power in value)
    return Formula.of(sympy.Mul(*factors))


def after(setup: Setup, given: dict[str, Any], budget: Budget) -> Distribution:
    task, request = problem(setup.game(), setup.infected, distinguish_sick=True), _request(setup, given, budget)
    certain: list[Bounds] = [(Fraction(1), Fraction(1))]
    sizes, people, method = methods.law_after(task, given["steps"], request) if task.n else (certain, [], "exact")
    chances = dict(zip(task.people, (between(*bounds) for bounds in people), strict=True))
    law = Law.from_mapping({size: between(*bounds) for size, bounds in enumerate(sizes)})
    return Distribution(
        command="sis after",
        input=given,
        shortfall=_too_wide(law.values(), given),
        law=law,
        method=method,
        mean=between(*(sum((size * bounds[end] for size, bounds in enumerate(sizes)), Fraction(0)) for end in (0, 1))),
        infection=ByLabel(setup.network.labels, (chances.get(i, Fraction(0)) for i in range(setup.n))),
    )


def empathy(setup: Setup, given: dict[str, Any], budget: Budget) -> Empathy:
    """Play changes with c2 only where c2 times a number of neighbours passes c0, or where it passes c1."""
    from exactepi.sis.bounds import critical_empathies

    top = max(graphs.degrees(setup.network))
    ends = {Fraction(0), *(setup["c0"] / k for k in range(1, top + 1)), *[setup["c1"]] * (setup.undecided == "by-cost")}
    cells: list[tuple[Fraction, Fraction | None]] = []
    for lower, upper in pairwise([*sorted(ends), None]):
        assert lower is not None
        cells += [(lower, lower), (lower, upper)]
    request = replace(_request(setup, given, budget), share=1 / len(cells))
    known: dict[Limits, tuple[Quantity, Quantity]] = {}
    rows: list[EmpathyRange] = []
    for lower, upper in cells:
        game = setup.game(lower + 1 if upper is None else (lower + upper) / 2)
        play = limits(game)
        play = play._replace(strict=(0, min(play.strict[1], top)), weak=(0, min(play.weak[1], top)))
        if play not in known:
            r0, r_star, _ = methods.reproduction(game, request)
            known[play] = between(*r0), between(*r_star)
        closed, (r0_value, r_star_value) = lower == upper, known[play]
        if rows and (rows[-1].r0, rows[-1].r_star) == known[play]:
            rows[-1] = replace(rows[-1], upper=upper, upper_closed=closed)
        else:
            rows.append(
                EmpathyRange(
                    lower=lower, upper=upper, lower_closed=closed, upper_closed=closed, r0=r0_value, r_star=r_star_value
                )
            )
    return Empathy(
        command="sis empathy",
        input=given,
        rows=tuple(rows),
        critical_empathy_r0=_critical(rows, "r0"),
        critical_empathy_r_star=_critical(rows, "r_star"),
        **critical_empathies(setup),
        shortfall=_too_wide([value for pair in known.values() for value in pair], given),
    )


def _critical(rows: list[EmpathyRange], name: str) -> Quantity:
    """Where the number is last 1 or more. It is 0 in the last row, since with c2 > c0 no equilibrium has a contact."""
    ends: Any = ([row.upper for row in rows if span(getattr(row, name))[end] >= 1] for end in (0, 1))
    return between(*(max(uppers, default=Fraction(0)) for uppers in ends))
