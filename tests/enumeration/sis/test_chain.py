"""Every method for the chain, against the literal rules."""

from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
import reference
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import holds, marginal

import exactepi
from enumeration.budget import Budget
from enumeration.sis import rules
from enumeration.sis.chain import enclosure, lumped
from enumeration.sis.chain.lifting import lifted_value
from enumeration.sis.chain.problem import problem
from enumeration.sis.chain.symmetry import Symmetry
from exactepi import BudgetError, Enclosure, SISGame
from exactepi.testing import games
from exactepi.values.quantities import is_narrow

small = st.one_of(games(max_n=4), games(ties=True, max_n=4))
TOLERANCE = F(1, 10**9)
fewer = settings(max_examples=settings().max_examples // 3)


def every_method(task, game):
    arguments = task, game.beta, game.delta
    yield lumped.exact_value(*arguments, Budget())
    yield Enclosure(*lumped.enclosed_value(*arguments, TOLERANCE, Budget()))
    if task.n > task.patient_zero:
        yield lifted_value(*arguments, Budget())
        yield Enclosure(*enclosure.enclosed_value(*arguments, TOLERANCE, Budget()))


def is_random(game):
    return (game.beta, game.delta) != (1, 1)


def test_with_nothing_random_the_disease_can_last_for_ever():
    def time(network, infected):
        return SISGame(network, beta=1, delta=1, c1=0, c2=0, infected=infected).eradication().expected_time

    assert float(time("path:2", 1)) == float(time("cycle:500", 1)) == float("inf")
    assert time("cycle:500", "all") == 1


@given(small.filter(is_random))
def test_eradication_time(game):
    true = reference.eradication_time(game)
    assert game.eradication().expected_time == true
    for found in every_method(problem(game._setup.game(), game._setup.infected), game):
        assert holds(found, true) and is_narrow(found, F(1, 10**5))


@given(small)
def test_reproduction_numbers(game):
    exact, enclosed = game.reproduction(), game.reproduction(method="enclosure")
    assert (exact.r0, exact.r_star) == reference.reproduction_numbers(game)
    assert holds(enclosed.r0, exact.r0) and holds(enclosed.r_star, exact.r_star) and not enclosed.shortfall
    true = reference.transmissions(game, 0)
    for found in every_method(problem(game._setup.game(), [0], patient_zero=True), game):
        assert holds(found, true) and is_narrow(found, TOLERANCE)


@given(small, st.integers(0, 3))
def test_the_law_after_some_steps(game, steps):
    true, result = reference.sick_after(game, steps), game.after(steps)
    sizes = marginal(true, len)
    people = [sum(p for sick, p in true.items() if i in sick) for i in range(game.network.nodes)]
    assert result == sizes and list(result.infection.values()) == people and result.mean == sum(people)
    task = problem(game._setup.game(), game._setup.infected, distinguish_sick=True)
    arguments = task, game.beta, game.delta, steps, Budget()
    for by_size, by_person in enclosure.enclosed_law(*arguments), lumped.law_after(*arguments, bits=100):
        assert all(low <= sizes.get(m, 0) <= high < low + TOLERANCE for m, (low, high) in enumerate(by_size))
        assert all(
            low <= people[i] <= high < low + TOLERANCE for i, (low, high) in zip(task.people, by_person, strict=True)
        )


@fewer
@given(games(min_n=5, max_n=6), st.integers(0, 3))
def test_the_kernels_multiply_by_the_literal_matrix_however_the_work_is_split(game, fixed):
    plain, n = game._setup.game(), game.network.nodes
    operator = enclosure.Operator(problem(plain, range(n)), game.beta, game.delta, Budget())
    operator.fixed, matrix = fixed, np.zeros((2**n, 2**n))
    for sick in rules.subsets(range(n)):
        for target, p in rules.step_law(plain, game.beta, game.delta, sick).items():
            matrix[sum(1 << i for i in sick), sum(1 << i for i in target)] = p
    x = np.random.default_rng(1).random(2**n)
    assert operator.backward(x) == pytest.approx(matrix @ x, rel=1e-13)
    assert operator.forward(x) == pytest.approx(x @ matrix, rel=1e-13)


@fewer
@given(games(min_n=6, max_n=7).filter(is_random))
def test_the_methods_agree_on_larger_networks(game):
    exact, *others = every_method(problem(game._setup.game(), range(game.network.nodes)), game)
    assert all(holds(found, exact) for found in others)


@pytest.mark.parametrize(
    ("graph", "orbits"),
    [
        (nx.cycle_graph(8), 30),
        (nx.petersen_graph(), 34),
        (nx.complete_bipartite_graph(3, 3), 10),
        (nx.path_graph(5), 20),
        (nx.star_graph(9), 20),
    ],
)
def test_lumping_finds_every_orbit_and_changes_no_answer(graph, orbits):
    game = SISGame(graph, beta="0.3", delta="0.4", c1="0.4", c2="0.3")
    plain = game._setup.game()
    assert Symmetry(plain.neighbours, [0] * plain.n).states == pytest.approx(orbits)
    result = game.eradication()
    assert result.method == "exact, lumped" and holds(
        game.eradication(method="enclosure").expected_time, result.expected_time
    )


def test_known_values():
    game = SISGame("star:4", beta=0.4, delta=0.2, c1=0.4, c2=0.25)
    assert game.eradication().expected_time == F(37259139705, 840848251)
    assert (game.r0(), game.r_star()) == (F(14905920927, 9781546717), F(20294212436, 9781546717))


def test_an_answer_past_pythons_limit_on_digits_prints_and_loads(tmp_path):
    result = SISGame("complete:40", beta="0.2", delta="0.2", c1=0, c2=0, infected="all").eradication()
    assert len(str(result.expected_time)) > 2 * 4300 and repr(result.expected_time).startswith("Fraction(")
    result.save(tmp_path / "long.json")
    assert exactepi.load(tmp_path / "long.json").expected_time == result.expected_time


def test_a_time_too_long_for_double_precision_is_still_enclosed_tightly():
    game = SISGame("complete:9", beta="0.9", delta="0.02", c1=0, c2=0)
    exact, enclosed = game.eradication().expected_time, game.eradication(method="enclosure")
    assert exact > 10**13 and holds(enclosed.expected_time, exact) and enclosed.shortfall is None


def test_a_network_too_large_is_refused_and_points_to_simulation():
    game = SISGame("karate", beta="0.2", delta="0.2", c1="0.2", c2="0.2")
    for call in game.eradication, game.reproduction, lambda: game.after(3):
        with pytest.raises(BudgetError, match=r"too many.*sis simulate"):
            call()


@fewer
@given(games(max_n=4).filter(is_random))
def test_formulas_give_the_exact_values(game):
    point = dict(zip(sympy.symbols("beta delta"), map(sympy.Rational, (game.beta, game.delta)), strict=True))
    for result in game.eradication(symbolic=True), game.reproduction(symbolic=True):
        for name, formula in result.formulas.items():
            assert formula.expression.xreplace(point) == getattr(result, name)


def test_a_formula_needs_no_beta_or_delta():
    beta, delta = sympy.symbols("beta delta")
    found = SISGame("path:2", c1=0, c2=0).reproduction(symbolic=True).r0.expression
    assert sympy.cancel(found - beta * (1 - (1 - delta) ** 2) / (delta * (1 - (1 - delta) * (1 - delta - beta)))) == 0


@fewer
@given(games(max_n=4), st.fractions(0, 2, max_denominator=6))
def test_the_step_function_of_empathy_and_its_critical_value(game, c2):
    result = game.empathy()
    (row,) = (row for row in result.rows if c2 in row)
    there = SISGame(game.network, beta=game.beta, delta=game.delta, c1=game.c1, c2=c2, undecided=game.undecided)
    assert (row.r0, row.r_star) == reference.reproduction_numbers(there)
    assert result.critical_empathy_r0 == max((row.upper for row in result.rows if row.r0 >= 1), default=0)
    assert game.c1 >= 1 or result.critical_empathy_r0 <= result.critical_empathy_theorem_1
