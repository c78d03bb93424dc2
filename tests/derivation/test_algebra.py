"""The algebra and the logic under the derivation, against plain arithmetic."""

import math
from fractions import Fraction
from types import SimpleNamespace

import pytest
import sympy
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import at_most, below
from exactepi.derivation.points import fixing, populations, simplest
from exactepi.derivation.ratios import ONE, ZERO, a, k, m, n, summed, tau, total
from exactepi.derivation.solver import Solver
from exactepi.derivation.to_sympy import Writer

FEW = settings(max_examples=settings().max_examples // 4)
SMALL = st.integers(-6, 6)
FRACTIONS = st.fractions(-3, 3, max_denominator=4)


@pytest.fixture(scope="module")
def facts():
    return Facts(Solver(), [at_most(-100, n)])


def true_at(inequality, point):
    value = inequality.gap.at(point).constant
    return value > 0 if inequality.strict else value >= 0


@FEW
@given(st.lists(SMALL, min_size=1, max_size=4), SMALL, st.integers(0, 6))
def test_a_closed_sum_is_the_sum_of_its_terms(coefficients, first, terms):
    term = total(c * k**power / 3 for power, c in enumerate(coefficients))
    closed = summed(term, "k", m, n).at({"m": first, "n": first + terms})
    assert closed == total(term.at({"k": value}) for value in range(first, first + terms))


@FEW
@given(SMALL, SMALL, FRACTIONS, SMALL, SMALL)
def test_tightening_keeps_every_whole_point(p, q, bound, one, other):
    point, value = {"n": one, "k": other}, p * one + q * other
    for inequality, truth in (
        (below(p * n + q * k, bound), value < bound),
        (at_most(p * n + q * k, bound), value <= bound),
    ):
        assert true_at(inequality, point) == truth != true_at(inequality.negation, point)


@FEW
@given(FRACTIONS, FRACTIONS, SMALL)
def test_a_point_lies_in_one_branch_which_has_its_answer(facts, x, y, size):
    def code(facts):
        return facts.less(0, a**2 * (a - tau) * (n - 2)), facts.equal(a * tau, 1)

    point = {"a": x, "tau": y, "n": size}
    met = [branch.value for branch in facts.branches(code) if all(true_at(each, point) for each in branch.path)]
    assert met == [(x**2 * (x - y) * (size - 2) > 0, x * y == 1)]


@pytest.mark.parametrize("x", [Fraction(-7, 2), Fraction(-2), Fraction(1, 3), Fraction(3)])
@pytest.mark.parametrize("y", [Fraction(-1, 2), Fraction(2, 3)])
def test_unknowns_are_pinned_to_their_true_values(facts, x, y):
    there = Facts(facts.solver, fixing({"a": x, "tau": y}))
    expected = {
        ("floor", a / tau): math.floor(x / y),
        ("floor", a / tau + 2): math.floor(x / y) + 2,
        ("ceiling", a / tau): math.ceil(x / y),
        ("floor", 1 - a / tau): math.floor(1 - x / y),
        ("ceiling", 3 - a / tau): math.ceil(3 - x / y),
        ("Min", a / tau, tau): min(x / y, y),
        ("Max", a / tau, tau): max(x / y, y),
        ("sqrt", a**2 / tau**2): abs(x / y),
    }
    for call, value in expected.items():
        unknown = there.unknowns.define(*call)
        assert not there.given(at_most(unknown, value), at_most(value, unknown)).is_empty()
        assert there.given(below(unknown, value)).is_empty()
        assert there.given(below(value, unknown)).is_empty()


@pytest.mark.parametrize("x", [Fraction(1, 9), Fraction(1), Fraction(27, 10), Fraction(30)])
def test_the_bounds_on_a_logarithm_and_an_exponential_allow_their_true_values(facts, x):
    there = Facts(facts.solver, fixing({"a": x}))
    for function in "log", "exp":
        unknown, value = there.unknowns.define(function, a), Fraction(getattr(math, function)(x))
        error = (1 + abs(value)) / 10**9
        assert not there.given(below(value - error, unknown), below(unknown, value + error)).is_empty()


def test_the_solver_reads_every_form_of_question(facts):
    there = Facts(facts.solver, [below(0, tau), at_most(0, a)])
    assert there.excludes(below(0, -2 * tau * a))
    assert there.excludes(below(1, there.unknowns.define("between", ZERO, ONE)))


@FEW
@given(st.lists(SMALL, min_size=3, max_size=3), FRACTIONS, st.integers(1, 6))
def test_a_value_at_a_point_is_what_substitution_gives(c, x, size):
    value, point = (c[0] + c[1] * a**2 * n + c[2] * a) / (n + 1), {"a": x, "n": Fraction(size)}
    assert value.value_at(point) == value.at(point).constant


@pytest.mark.parametrize(("share", "waits"), [(1, [2]), (1 / 8, [2, 16])])
def test_a_question_that_outruns_its_steps_is_stopped_by_processor_time(monkeypatch, share, waits):
    """z3 is played by something that always takes all the time it is given, and gets this share of the processor."""
    allowed, spent = [], []

    def check():
        spent.append(allowed[-1])
        return z3.unknown

    clocks = SimpleNamespace(monotonic=lambda: sum(spent), thread_time=lambda: share * sum(spent))
    monkeypatch.setattr("exactepi.derivation.solver.time", clocks)
    endless = SimpleNamespace(set=lambda timeout, **_: allowed.append(timeout / 1000), check=check)
    assert Solver()._answer(endless) == z3.unknown
    assert spent == waits


def test_points_are_the_simplest(facts):
    square = facts.given(below(0, tau), at_most(tau, 1), at_most(0, a), at_most(a, 1))
    assert simplest(square.given(below(Fraction(1, 2), a), below(a, 1), below(5 * tau, a)), ["a", "tau"]) == {
        "a": Fraction(2, 3),
        "tau": Fraction(1, 8),
    }
    assert list(populations(square.given(below(998, n), below(n, 1500)), 10**5)) == [999, 1332]


@FEW
@given(st.lists(SMALL, min_size=5, max_size=5), st.booleans(), FRACTIONS, FRACTIONS, st.integers(2, 6))
def test_writing_changes_only_the_form(facts, c, strict, x, y, size):
    gap = c[0] + c[1] * n + c[2] * tau * (n - 1) + c[3] * a + c[4] * a * tau
    inequality, point = (below if strict else at_most)(0, gap), {"a": x, "tau": y, "n": size}
    values = {sympy.Symbol(name): sympy.Rational(value) for name, value in point.items()}
    writer = Writer(facts.given(at_most(2, n)))
    assert writer.expression(gap / (n + 1)).xreplace(values) == (gap / (n + 1)).at(point).constant
    assert bool(writer.relation(inequality, {}).xreplace(values)) == true_at(inequality, point)
