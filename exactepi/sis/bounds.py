"""The paper's bounds, evaluated for a network or a power law."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias, TypedDict

import sympy

from enumeration.budget import Budget
from exactepi.networks import graphs
from exactepi.results.sis.numbers import Bounds
from exactepi.sis.inputs import Given, Setup
from exactepi.theory.eksin import degrees, statements
from exactepi.theory.eksin.degrees import DegreeSums
from exactepi.theory.exactness import Expr, enclose, rational
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity, between, span

Point: TypeAlias = dict[Expr, int | Quantity]

_last_power_law: dict[tuple[Fraction, int], DegreeSums] = {}  # The cells of a sweep share it.


def degree_sums(setup: Setup, budget: Budget) -> DegreeSums:
    """The sums in Theorems 1 and 2, for the network or the power law."""
    if setup.graph is not None:
        return degrees.from_degrees(graphs.degrees(setup.graph))
    law = setup["power_law"], setup.n
    sums = _last_power_law.get(law) or degrees.power_law(*law, budget.check_setup)
    _last_power_law.clear()
    _last_power_law[law] = sums
    return sums


def point(setup: Setup, budget: Budget) -> Point:
    """The values of the paper's symbols, but for those that differ. The two sums may be enclosures."""
    names = {"beta": "beta", "delta": "delta", "c0": "c0", "c1": "c1", "c2": "c2", "gamma": "power_law"}
    values: Point = {
        getattr(statements, symbol): setup[name] for symbol, name in names.items() if name in setup.numbers
    }
    values[statements.n] = setup.n
    if setup.graph is not None:
        counts = graphs.degrees(setup.graph)
        is_tree = setup.graph.edges == setup.n - 1
        hub = is_tree and [counts[i] for i in setup.infected] == [setup.n - 1]  # A star whose centre alone is sick.
        values |= {statements.max_degree: max(counts), statements.sick_hub: int(hub)}
    if setup.numbers.keys() >= {"c0", "c2"}:
        sums, cutoff = degree_sums(setup, budget), degrees.cutoff(setup["c0"], setup["c2"], setup.n)
        values |= {
            statements.K: cutoff,
            statements.first_sum: sums.first(cutoff),
            statements.second_sum: sums.second(cutoff),
        }
    return values


def substituted(expression: Expr, values: Point, end: int = 0) -> Expr:
    """The expression with these values put in, and each enclosure at its lower (0) or upper (1) end."""
    if expression is statements.EQUATION_3 and not values[statements.beta]:
        return sympy.S.Zero  # Its limit.
    return expression.xreplace(
        {symbol: rational(x if isinstance(x, int) else span(x)[end]) for symbol, x in values.items()}
    )


def evaluate(expression: Expr, values: Point) -> Quantity:
    """The expression's value. Every statement is monotone in what may be an enclosure, so the two ends bound it."""
    ends = [end for k in (0, 1) for end in span(enclose(substituted(expression, values, k)))]
    return between(min(ends), max(ends))


class CriticalEmpathies(TypedDict, total=False):
    critical_empathy_theorem_1: Quantity
    critical_empathy_theorem_2: Quantity
    critical_empathy_equation_3: Quantity
    critical_empathy_equation_6: Quantity


def critical_empathies(setup: Setup, budget: Budget) -> CriticalEmpathies:
    """The paper's critical empathies, of which there are none for people who differ."""
    if setup.differing:
        return {}
    sums, ratio, values = degree_sums(setup, budget), setup["beta"] / setup["delta"], point(setup, budget)
    return {
        "critical_empathy_theorem_1": degrees.critical_empathy(sums.first, setup.n, ratio, setup["c0"]),
        "critical_empathy_theorem_2": degrees.critical_empathy(sums.second, setup.n, ratio, setup["c0"]),
        "critical_empathy_equation_3": evaluate(statements.EQUATION_3, values),
        "critical_empathy_equation_6": evaluate(statements.EQUATION_6, values),
    }


def bounds(setup: Setup, given: Given, budget: Budget) -> Bounds:
    """The result of `sis bounds`."""
    values = point(setup, budget)
    forms = {name: form for name, form in _forms(setup).items() if form.free_symbols <= values.keys()}
    found = {name: evaluate(form, values) for name, form in forms.items()}
    return Bounds(
        command="sis bounds",
        input=given,
        r0_bound=found.get("r0_bound"),
        r_star_bound=found.get("r_star_bound"),
        corollary_1=found.get("corollary_1"),
        equation_2=found.get("equation_2"),
        corollary_2=found.get("corollary_2"),
        anarchy_bound=found.get("anarchy_bound"),
        spectral_threshold=_spectral(setup, budget),
        homogeneous_threshold=found.get("homogeneous_threshold"),
        **critical_empathies(setup, budget),
        formulas=_formulas(setup, forms, values) if given["symbolic"] else None,
        notes=(*setup.notes, *_notes(setup)),
    )


def _forms(setup: Setup) -> dict[str, Expr]:
    forms = {"homogeneous_threshold": statements.HOMOGENEOUS_MIXING}
    if not setup.differing:
        theorems = {"r0_bound": statements.THEOREM_1, "r_star_bound": statements.THEOREM_2}
        forms = theorems | {"anarchy_bound": statements.PROPOSITION_1} | forms
    if setup.numbers.get("power_law") == 2:
        forms |= {
            "corollary_1": statements.COROLLARY_1,
            "equation_2": statements.EQUATION_2,
            "corollary_2": statements.COROLLARY_2,
        }
    return forms


def _formulas(setup: Setup, forms: dict[str, Expr], values: Point) -> dict[str, Formula]:
    """The statements that are closed forms, with no sum over the degrees."""
    if not setup.differing:
        forms = forms | {
            "critical_empathy_equation_3": statements.EQUATION_3,
            "critical_empathy_equation_6": statements.EQUATION_6,
        }
    sums = {statements.first_sum, statements.second_sum}
    return {k: Formula.of(substituted(f, values)) for k, f in forms.items() if sums.isdisjoint(f.free_symbols)}


def _notes(setup: Setup) -> Iterator[str]:
    if setup.differing:
        yield setup.unclaimed
        return
    if "c1" in setup.numbers and setup["c1"] >= setup["c0"]:
        yield "Theorems 1 and 2 assume c0 > c1, so here their bounds are not proved."
    if setup.numbers.get("power_law") != 2:
        yield "Equations 3 and 6 assume a power law with exponent 2, and are given for comparison only."


def _spectral(setup: Setup, budget: Budget) -> Quantity | None:
    from exactepi.theory.eksin.spectrum import spectral_radius

    if setup.graph is None or not setup.numbers.keys() >= {"beta", "delta"}:
        return None
    if 2 * setup.graph.edges == setup.n * (setup.n - 1):  # The complete graph, whose pairs need not be listed.
        radius = Fraction(setup.n - 1), Fraction(setup.n - 1)
    else:
        radius = spectral_radius(setup.n, graphs.pairs(setup.graph), budget.check)
    return between(*(setup["beta"] / setup["delta"] * end for end in radius))
