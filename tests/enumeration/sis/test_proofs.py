"""What the exact and the enclosed answers rest on, each as a statement of its own."""

import warnings
from fractions import Fraction as F

import numpy as np
import pytest
import sis_reference as reference
from flint import nmod_mat
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import holds
from sis_reference import task_of, unequal_games

import exactepi
from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain import enclosure, equations, lifting, lumped, methods, operator, products, residues, rounding
from enumeration.sis.chain.factors import suit_floats
from enumeration.sis.chain.integer_system import IntegerSystem
from enumeration.sis.chain.operator import Operator
from enumeration.sis.chain.persistence import might_last
from exactepi import BudgetError, Enclosure, SISGame

fewer = settings(max_examples=settings().max_examples // 2)
COSTS = {"beta": "0.2", "delta": "0.2", "c1": "0.24", "c2": "0.3", "infected": "all"}
P = next(residues.primes(1))


def exact(task):
    ((value, _),) = lumped.exact_values(task, Budget())
    return value


def lifted(task):
    ((value, _),) = lifting.lifted_values(task, Budget())
    return value


def enclosed(task, tolerance):
    (bounds,) = enclosure.enclosed_values(task, tolerance, Budget())
    return Enclosure(*bounds)


def scale_free(n, **changes):
    return SISGame(exactepi.network(f"scale-free:{n},2", seed=1), **COSTS | changes)


@fewer
@given(unequal_games(2, 5), st.sampled_from([{}, {"patient_zero": True}, {"burden": True}]))
def test_the_answer_is_within_the_bounds_on_its_terms(game, question):
    task = task_of(game, [0], **question)
    if task.free and not might_last(task):
        system, sums = IntegerSystem(task, Budget()), lumped.exact_values(task, Budget())
        for (value, _), divisor, most_numerator in zip(sums, system.divisors, system.most_numerators, strict=True):
            assert (value * divisor).numerator <= most_numerator
            assert (value * divisor).denominator <= system.most_denominator


def test_a_simple_fraction_that_only_agrees_for_a_while_is_not_accepted(monkeypatch):
    task, real, offers = task_of(scale_free(5)), lifting._simplest, []

    def simplest(value, modulus, budget):
        offers.append(real(value, modulus, budget))
        return (value, 1) if len(offers) == 1 else offers[-1]

    monkeypatch.setattr(lifting, "_simplest", simplest)
    assert lifted(task) == exact(task)
    assert len(offers) > 1
    assert lifting.cross_bound(-2, -3, most_numerator=5, most_denominator=7) == 2 * 7 + 3 * 5


def test_the_longest_sums_of_the_largest_residues_are_exact():
    largest = P // 2 + 2
    assert residues.LONGEST_SUM * largest**2 + 2 * P < 2**53
    assert 2**methods.LIFTED_PEOPLE * 2 ** (8 * lifting.LIMB_BYTES) * largest < 2**53
    for size in residues.LONGEST_SUM, 4 * residues.LONGEST_SUM:
        found = residues.times(np.full((size, size), largest, np.int32), np.full(size, -largest, float), P)
        assert set(found.tolist()) == {residues.residue(-size * largest**2, P)}


@pytest.mark.parametrize("size", [2, 32, 256])
def test_an_inverse_by_blocks(size):
    matrix = np.random.default_rng(size).integers(-P // 2, P // 2, (size, size), np.int32)
    inverse = matrix.copy()
    residues.invert(inverse, P, Budget())
    assert nmod_mat(inverse.tolist(), P) == nmod_mat(matrix.tolist(), P).inv()


def test_primes_that_divide_a_rate_are_passed_over():
    first, second, third = (q for q, _ in zip(residues.primes(1), range(3), strict=False))
    game = SISGame("path:3", beta=F(1, first), delta=1 - F(second, 2 * third), c1=0, c2=0)
    assert lifted(task_of(game)) == reference.eradication_time(game)


def test_singular_equations_are_refused_by_the_methods_on_the_whole_chain():
    task = task_of(SISGame("path:3", beta=[1, 1, 0], delta=[1, 1, "1/2"], c1=0, c2=0))
    with pytest.raises(OutOfBudget, match="singular"):
        lifted(task)
    with pytest.raises(OutOfBudget, match="too long"):
        enclosed(task, F(1, 1000))


def test_lifting_with_several_primes_at_once_agrees_with_a_tight_enclosure(monkeypatch):
    monkeypatch.setattr("enumeration.sis.chain.threads.cores", lambda: 3)
    task = task_of(scale_free(10, beta="1/2", delta=["1/2", "1"] * 5))
    bounds = enclosed(task, F(1, 10**11))
    assert bounds.lower <= lifted(task) <= bounds.upper < bounds.lower + F(1, 10**10)


def test_the_quick_product_only_proposes(monkeypatch):
    task = task_of(scale_free(12))
    assert suit_floats(task)
    assert not suit_floats(task_of(scale_free(12, beta="0.9", delta="0.99")))
    chain, x = Operator(task, 1, Budget()), np.random.default_rng(1).random(2**12)
    assert chain.quick_backward(x) == pytest.approx(chain.backward(x), rel=1e-12)
    assert chain.quick_forward(x) == pytest.approx(chain.forward(x), rel=1e-11)
    true = enclosed(task, F(1, 10**11))
    monkeypatch.setattr(Operator, "quick_backward", lambda _, x: 0.9 * x)
    found = enclosed(task, F(1, 10**6))
    assert holds(found, true.lower)
    assert holds(found, true.upper)
    assert found.width < F(1, 10**6) * found.lower


@fewer
@given(unequal_games(2, 4), st.booleans(), st.sampled_from([0.3, 0.01, 1e-17]))
def test_any_guess_gives_true_bounds(game, patient_zero, noise):
    task = task_of(game, [0], patient_zero=patient_zero)
    if not task.free or might_last(task):
        return
    real, true = equations.Equations._proposed, exact(task)
    for sign in 1, -1:
        with pytest.MonkeyPatch.context() as patch:
            # Every guess is wrong. A time that is off by a constant factor makes its bound sharp.
            factor = 1 + sign * noise
            patch.setattr(equations.Equations, "_proposed", lambda *a, f=factor: real(*a[:4], lambda _: 0) * f)
            assert holds(enclosed(task, F(1, 10**30)), true)


def test_the_bounds_from_a_residual_leave_room_for_their_own_rounding():
    residual = rounding.residual_bound(0.5)
    time, count = rounding.time_bounds(6.0, residual), rounding.sum_bounds(6.0, 0, 4 * residual)
    for found, (lower, upper) in (time, (4, 12)), (count, (4, 8)):
        assert lower - F(1, 10**9) < found.lower < lower - F(1, 10**14)
        assert upper + F(1, 10**14) < found.upper < upper + F(1, 10**9)
    assert rounding.time_bounds(6.0, F(1)) is None
    assert rounding.residual_bound(0.0) > F(1, 2**1000)
    assert rounding.sum_bounds(0.0, 0) == (0, rounding.UNDERFLOW)


@pytest.mark.parametrize("roundings", [1, 1000])
def test_the_bounds_on_a_probability_allow_every_rounding_to_go_one_way(roundings):
    found, unit = rounding.probability(0.5, roundings), F(1, 2**53)
    assert found.lower <= F(1, 2) / (1 + unit) ** roundings
    assert F(1, 2) / (1 - unit) ** roundings <= found.upper
    assert found.upper - found.lower < 2 * roundings * unit
    assert unit == rounding.ROUNDOFF
    tiny = rounding.probability(2.0**-1000, roundings)
    assert tiny.lower == 0
    assert tiny.upper > F(1, 2**990)
    assert rounding.probability(1.0, roundings).upper == 1


class Counted:
    """A float that knows only the most roundings that any of its terms has met."""

    def __init__(self, roundings):
        self.roundings = roundings

    def __mul__(self, other):
        return Counted(self.roundings + other.roundings + 1)

    def __add__(self, other):
        return self if other == 0 else Counted(max(self.roundings, other.roundings) + 1)

    __radd__ = __add__


class CountedArrays:
    """What the kernels use of NumPy, for arrays of `Counted`."""

    uint64 = int
    ascontiguousarray = staticmethod(lambda x, _: x)
    empty = zeros = staticmethod(lambda size: np.full(size, 0, object))


@pytest.mark.parametrize(("n", "task_work"), [(2, 9), (3, 27), (3, 0), (6, 729), (6, 100)])
def test_the_kernels_round_just_as_often_as_is_allowed_for(n, task_work, monkeypatch):
    # With everyone at risk in every state, some term meets every rounding that any can.
    chain = Operator(task_of(SISGame(f"path:{n}", **COSTS)), 1, Budget())
    chain.task_work = task_work
    chain.table, chain.chances = np.ones((2**n, n), np.uint8), np.full((n, 3, 2), Counted(1))
    for name, function in vars(products).items():
        if hasattr(function, "py_func"):
            monkeypatch.setattr(products, name, function.py_func)
    monkeypatch.setattr(products, "np", CountedArrays)
    monkeypatch.setattr(operator, "np", CountedArrays)
    x, b, survival = np.full(2**n, Counted(0)), Counted(n), Counted(1)
    for moved in chain.backward(x), chain.forward(x):
        assert max(entry.roundings for entry in moved) == rounding.product_roundings(n)
        assert max((b + entry * survival + x[0]).roundings for entry in moved) == rounding.residual_roundings(n)


def test_a_total_by_halves_rounds_once_for_each_person(monkeypatch):
    monkeypatch.setattr(equations, "float", lambda counted: counted.roundings, raising=False)
    masses = np.full(2**5, Counted(0))
    assert equations.total(masses) == 5
    assert max(enclosure.sick_totals(masses)) <= 5
    assert max(counted.roundings for counted in enclosure._size_totals(masses)) <= 5


@pytest.mark.parametrize(
    "changes", [{"beta": "0.9", "delta": "1e-300"}, {"beta": "1e-400"}, {"beta": 1, "delta": "1e-9"}]
)
def test_extreme_chances_raise_no_warning(changes):
    for patient_zero in False, True:
        task = task_of(SISGame("path:4", **COSTS | changes), [0], patient_zero=patient_zero)
        with warnings.catch_warnings(action="error"):
            try:
                found = enclosed(task, F(1, 10**9))
            except OutOfBudget as reason:
                assert "too long" in str(reason)
            else:
                assert holds(found, exact(task))


def test_a_tolerance_out_of_reach_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(Operator, "__init__", None)
    game = scale_free(17)
    for call in game.eradication, game.reproduction, lambda **options: game.after(3, **options):
        with pytest.raises(BudgetError, match=r"tolerance is out of reach.*looser --tolerance"):
            call(tolerance="1e-40")
    found = SISGame("star:9", **COSTS).eradication(method="enclosure", tolerance="1e-40")
    assert not found.shortfall
    assert found.expected_time.width < F(1, 10**37)
