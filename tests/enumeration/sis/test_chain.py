"""Every method for the chain, against the literal rules."""

from fractions import Fraction as F
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import sis_reference as reference
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import holds, marginal
from sis_reference import task_of, unequal_games

import exactepi
from enumeration.budget import Budget
from enumeration.sis import rules
from enumeration.sis.chain import enclosure, lumped, operator
from enumeration.sis.chain.lifting import lifted_values
from enumeration.sis.chain.persistence import might_last
from enumeration.sis.chain.symmetry import Symmetry
from exactepi import BudgetError, SISGame
from exactepi.testing import games
from exactepi.values.quantities import between, is_narrow

small = st.one_of(games(max_n=4), games(ties=True, max_n=4), unequal_games(3, 4), unequal_games(4, 5))
TOLERANCE = F(1, 10**9)
fewer = settings(max_examples=settings().max_examples // 3)
fewest = settings(max_examples=settings().max_examples // 6)


def every_method(task):
    answers = lumped.exact_values(task, Budget()) + lumped.enclosed_values(task, TOLERANCE, Budget())
    if task.free:
        answers += lifted_values(task, Budget()) + enclosure.enclosed_values(task, TOLERANCE, Budget())
    return [between(*bounds) for bounds in answers]


def surely_ends(game):
    return not might_last(task_of(game, range(game.network.nodes)))


def test_with_nothing_random_the_disease_can_last_for_ever():
    def time(network, infected):
        return SISGame(network, beta=1, delta=1, c1=0, c2=0, infected=infected).eradication().expected_time

    assert float(time("path:2", 1)) == float(time("cycle:500", 1)) == float("inf")
    assert time("cycle:500", "all") == 1


@given(
    st.integers(3, 5).flatmap(
        lambda n: st.lists(st.sampled_from(["11", "11", "1h", "h1", "01"]), min_size=n, max_size=n)
    ),
    st.sampled_from([0, "0.6"]),
)
def test_the_mean_time_is_infinite_just_when_the_literal_equations_are_singular(people, c2):
    beta, delta = ([F(1, 2) if rate == "h" else int(rate) for rate in column] for column in zip(*people, strict=True))
    game = SISGame(f"path:{len(people)}", beta=beta, delta=delta, c1=0, c2=c2)
    true, found = reference.eradication_time(game), game.eradication().expected_time
    assert float(found) == float("inf") if true is None else found == true
    assert true is not None or not surely_ends(game)


def test_a_trap_that_cannot_be_reached_does_not_spoil_the_answer():
    # The first two would pass it to and fro, but the third shields them.
    game = SISGame("path:7", beta=[1, 1, 0, *["0.5"] * 4], delta=[1, 1, 1, *["0.5"] * 4], c1=0, c2=0, infected=7)
    assert game.eradication().expected_time == reference.eradication_time(game)
    assert holds(game.eradication(method="enclosure").expected_time, reference.eradication_time(game))


@given(small.filter(surely_ends))
def test_eradication_time(game):
    true = reference.eradication_time(game)
    assert game.eradication().expected_time == true
    for found in every_method(task_of(game)):
        assert holds(found, true)
        assert is_narrow(found, F(1, 10**5))


@given(small)
def test_reproduction_numbers(game):
    exact, enclosed = game.reproduction(), game.reproduction(method="enclosure")
    assert (exact.r0, exact.r_star) == reference.reproduction_numbers(game)
    assert holds(enclosed.r0, exact.r0)
    assert holds(enclosed.r_star, exact.r_star)
    assert not enclosed.shortfall
    true = reference.transmissions(game, 0)
    for found in every_method(task_of(game, [0], patient_zero=True)):
        assert holds(found, true)
        assert is_narrow(found, TOLERANCE)


def is_tight(bounds, true):
    return bounds.lower <= true <= bounds.upper < bounds.lower + TOLERANCE


@given(small, st.integers(0, 3))
def test_the_law_after_some_steps(game, steps):
    true, result = reference.sick_after(game, steps)[-1], game.after(steps)
    sizes = marginal(true, len)
    people = [sum(p for sick, p in true.items() if i in sick) for i in range(game.network.nodes)]
    assert result == sizes
    assert list(result.infection.values()) == people
    assert result.mean == sum(people)
    task = task_of(game, distinguish_sick=True)
    for found in enclosure.sick_law(task, steps, Budget()), lumped.sick_law(task, steps, Budget(), bits=100):
        assert all(is_tight(bounds, sizes.get(m, 0)) for m, bounds in enumerate(found.sizes))
        assert max(sizes) < len(found.sizes)
        free = task.people[: task.free]
        assert all(is_tight(bounds, people[i]) for i, bounds in zip(free, found.people, strict=True))


@settings(max_examples=settings().max_examples // 2)
@given(small, st.sampled_from([4, 3, 1, 0]))
def test_the_law_of_the_eradication_time(game, steps):
    over = [law.get(frozenset(), 0) for law in reference.sick_after(game, steps)]
    true, result = [later - earlier for earlier, later in pairwise(over)], game.eradication(steps)
    assert result.law == dict(enumerate(true, 1))
    assert (result.eradicated, result.law.unlisted) == (over[-1], 1 - over[-1])
    task = task_of(game)
    for found in enclosure.time_law(task, steps, Budget()), lumped.time_law(task, steps, Budget(), bits=100):
        assert all(map(is_tight, [*found.ended, found.later], [*true, 1 - over[-1]]))
        assert len(found.ended) == steps
    assert holds(game.eradication(steps, method="enclosure").eradicated, over[-1])


@fewest
@given(st.one_of(games(min_n=5, max_n=5), unequal_games(5, 5)), st.integers(0, 3))
def test_the_kernels_multiply_by_the_literal_matrix_however_the_work_is_split(game, cuts):
    n = game.network.nodes
    task = task_of(game, range(n))
    bits, matrix = {i: 1 << k for k, i in enumerate(task.people)}, np.zeros((2**n, 2**n))
    for sick in rules.subsets(range(n)):
        for target, p in reference.step(game, sick).items():
            matrix[sum(map(bits.get, sick)), sum(map(bits.get, target))] = p
    x = np.random.default_rng(1).random(2**n)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operator, "BLOCK", 2 ** (n - cuts))
        chain = operator.Operator(task, 1, Budget())
        chain.task_work = 3**n // 4**cuts
        assert chain.backward(x) == pytest.approx(matrix @ x, rel=1e-13)
        assert chain.forward(x) == pytest.approx(x @ matrix, rel=1e-13)
        assert chain.quick_backward(x) == pytest.approx(matrix @ x, rel=1e-6)
        assert chain.quick_forward(x) == pytest.approx(x @ matrix, rel=1e-6, abs=1e-9)


@fewest
@given(st.one_of(games(min_n=6, max_n=6), unequal_games(6, 6)).filter(surely_ends))
def test_the_methods_agree_on_larger_networks(game):
    exact, *others = every_method(task_of(game, range(game.network.nodes)))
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
    assert Symmetry(plain.neighbours, [0] * plain.n, Budget()).states == pytest.approx(orbits)
    result = game.eradication()
    assert result.method == "exact, lumped"
    assert holds(game.eradication(method="enclosure").expected_time, result.expected_time)


def test_the_immune_play_but_are_no_part_of_the_state():
    # The hub's four immune friends keep it at home unless they are frightened away, and cut off the long tail.
    graph = nx.star_graph(6)
    nx.add_path(graph, [6, *range(7, 60)])
    game = SISGame(graph, beta=["1/2"] * 3 + [0] * 4 + ["1/2"] * 53, delta="1/3", c1=[0] * 4 + [2] * 56, c2="0.4")
    assert (task_of(game).free, task_of(game).n) == (3, 7)
    true = reference.eradication_time(game)
    assert all(holds(found, true) for found in every_method(task_of(game)))
    true = reference.transmissions(game, 1)
    assert all(holds(found, true) for found in every_method(task_of(game, [1], patient_zero=True)))


def test_known_values():
    game = SISGame("star:4", beta=0.4, delta=0.2, c1=0.4, c2=0.25)
    assert game.eradication().expected_time == F(37259139705, 840848251)
    assert (game.r0(), game.r_star()) == (F(14905920927, 9781546717), F(20294212436, 9781546717))


def test_an_answer_past_pythons_limit_on_digits_prints_and_loads(tmp_path):
    result = SISGame("complete:4", beta="1e-500", delta="0.2", c1=0, c2=0, infected="all").eradication()
    assert len(str(result.expected_time)) > 2 * 4300
    assert repr(result.expected_time).startswith("Fraction(")
    result.save(tmp_path / "long.json")
    assert exactepi.load(tmp_path / "long.json").expected_time == result.expected_time


def test_a_time_too_long_for_double_precision_is_still_enclosed_tightly():
    game = SISGame("complete:9", beta="0.9", delta="0.02", c1=0, c2=0)
    exact, enclosed = game.eradication().expected_time, game.eradication(method="enclosure")
    assert exact > 10**13
    assert holds(enclosed.expected_time, exact)
    assert enclosed.shortfall is None


def test_a_network_too_large_is_refused_and_points_to_simulation():
    game = SISGame("karate", beta="0.2", delta="0.2", c1="0.2", c2="0.2")
    for call in game.eradication, game.reproduction, lambda: game.after(3):
        with pytest.raises(BudgetError, match=r"too many.*sis simulate"):
            call()


def assert_formulas_give_the_exact_values(game):
    point = dict(zip(sympy.symbols("beta delta"), map(sympy.Rational, (game.beta, game.delta)), strict=True))
    for result in game.eradication(symbolic=True), game.reproduction(symbolic=True):
        for name, formula in result.formulas.items():
            assert formula.expression.xreplace(point) == getattr(result, name)


@fewer
@given(games(max_n=3).filter(surely_ends))
def test_formulas_give_the_exact_values(game):
    assert_formulas_give_the_exact_values(game)


@pytest.mark.thorough
@fewest
@given(games(min_n=4, max_n=4).filter(surely_ends))
def test_formulas_give_the_exact_values_for_four_people(game):
    assert_formulas_give_the_exact_values(game)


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


@fewest
@given(unequal_games(3, 4), st.fractions(0, 2, max_denominator=6))
def test_empathy_among_people_who_differ(game, c2):
    (row,) = (row for row in game.empathy().rows if c2 in row)
    values = {name: getattr(game, name) for name in ("beta", "delta", "c0", "c1", "undecided")}
    assert (row.r0, row.r_star) == reference.reproduction_numbers(SISGame(game.network, c2=c2, **values))


def test_a_formula_allows_costs_that_differ_but_not_rates():
    game = SISGame("star:4", beta="1/2", delta="1/3", c1=[0, 0, 2, 0], c2="0.2")
    formula = game.eradication(symbolic=True).formulas["expected_time"].expression
    assert formula.subs({"beta": sympy.Rational(1, 2), "delta": sympy.Rational(1, 3)}) == reference.eradication_time(
        game
    )
    with pytest.raises(exactepi.InputError, match="delta differs"):
        SISGame("path:2", delta=["1/2", "1/3"], c1=0, c2=0).reproduction(symbolic=True)
