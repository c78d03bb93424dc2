"""The geometry of inequalities, against z3 and against shapes that are known."""

import functools
import operator
from fractions import Fraction as F

import pytest
import sympy
import z3
from flint import fmpz_poly
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from enumeration.budget import Budget
from enumeration.plane.area import area
from enumeration.plane.conditions import Condition
from enumeration.plane.points import Point
from enumeration.plane.square import Square
from enumeration.process.phases.sample_points import Probes
from enumeration.process.phases.simplifying import Union, essential
from enumeration.roots import real_roots
from exactepi.results.inequalities import read_condition, written

RELATIONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
PROBES = Probes(2)


def part(text):
    return tuple(map(read_condition, text.split(", ")))


# These cross, touch and meet three at a time, at irrational points too. One is a single point, and one is vertical.
CURVES = [
    condition.terms
    for condition in part(
        "tau = a, 2*tau = 1, tau + a = 1, 2*a^2 = 1, 2*tau^2 = 1, tau^2 + a^2 = 1, 2*a*tau = 1, tau = a^2, a = 0, "
        "a = 1, tau = 1, 4*a^2 + 1 = 4*a + 2*tau, 4*tau^2 + 4*a^2 + 2 = 4*tau + 4*a, tau^2 = a^2, 2*tau^2 = a"
    )
]
conditions = st.builds(Condition, st.sampled_from(CURVES), st.sampled_from([*RELATIONS, "<=", ">="]))
parts = st.lists(conditions, min_size=1, max_size=4).map(tuple)
A, TAU = z3.Reals("a tau")


@functools.cache
def polynomial(terms):
    return sum(c * z3.Product(z3.RealVal(1), *[TAU] * i, *[A] * j) for i, j, c in terms)


def formula(*union):
    return z3.Or([z3.And([RELATIONS[c.relation](polynomial(c.terms), 0) for c in one]) for one in union])


def is_possible(statement):
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.add(statement, A >= 0, A <= 1, TAU > 0, TAU <= 1)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


@given(parts)
def test_a_point_is_found_just_if_z3_finds_one_and_dropping_conditions_changes_nothing(given_part):
    square = Square(Budget())
    assert (square.point(given_part) is not None) == is_possible(formula(given_part))
    assert not is_possible(formula(given_part) != formula(essential(given_part, square, PROBES)))


@settings(max_examples=settings().max_examples // 2)
@given(st.lists(parts, min_size=2, max_size=3))
def test_covering_and_merging_agree_with_z3(union):
    square, merged = Square(Budget()), list(dict.fromkeys(union))
    assert square.is_covered(union[0], union[1:]) != is_possible(z3.And(formula(union[0]), z3.Not(formula(*union[1:]))))
    Union(merged, square, PROBES).simplify()
    assert not is_possible(formula(*union) != formula(*merged))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("tau^2 + a^2 <= 1, 2*a*tau >= 1", True),  # They touch at (1/√2, 1/√2) alone.
        ("tau^2 + a^2 <= 1, 2*a*tau >= 1, tau = a", True),
        ("tau^2 + a^2 <= 1, 2*a*tau >= 1, tau > a", False),
        ("tau^2 + a^2 < 1, 2*a*tau >= 1", False),
        ("4*tau^4 + 4*a^4 + 2 <= 4*tau^2 + 4*a^2", True),  # an isolated point of one curve
        ("2*a^2 = 1, tau > a, tau < 1", True),
        ("2*a^2 = 1, tau > a, 2*tau^2 < 1", False),
        ("a = 1, tau = 1", True),
        ("tau <= 0", False),
    ],
)
def test_parts_that_are_one_point_or_lie_on_a_vertical_line(text, expected):
    assert (Square(Budget()).point(part(text)) is not None) == expected


def test_a_tiny_value_at_an_irrational_point_is_told_from_zero():
    point = Point(*(max(real_roots(fmpz_poly([-k, 0, 4]))) for k in (2, 3)))  # aτ = √6/4
    assert point.sign(read_condition("8*a^2*tau^2 = 3").terms) == 0
    p, q = 1, 0
    for _ in range(100):  # p − q√6 is the power of 5 − 2√6, about 1e-100.
        p, q = 5 * p + 12 * q, 2 * p + 5 * q
    assert point.sign(((1, 1, 4 * q), (0, 0, -p))) == -1


@pytest.mark.parametrize(
    ("union", "expected"),
    [
        (["tau^2 + a^2 < 1"], sympy.pi / 4),
        (["2*a*tau >= 1"], (1 - sympy.log(2)) / 2),
        (["tau^3 < a, tau > a^2"], F(5, 12)),
        (["16*tau^2 + 16*a^2 + 7 <= 16*tau + 16*a"], sympy.pi / 16),
        (["tau < a", "2*tau < 1"], F(5, 8)),
        (["2*a^2 < 1", "tau = a"], sympy.sqrt(2) / 2),
    ],
)
def test_areas_are_enclosed_narrowly(union, expected):
    lower, upper = area(Square(Budget()).slabs(list(map(part, union))), Budget())
    assert sympy.Rational(str(lower)) <= expected <= sympy.Rational(str(upper))
    assert upper - lower < mpq(1, 10**5)


@given(conditions)
def test_a_condition_is_read_as_it_was_written(condition):
    assert read_condition(written(condition)) == condition


@pytest.mark.parametrize(
    "text", ["", "a", "a < ", "a < a", "a < 1 < 2", "b > 0", "a^1000 > 0", "exit() > 0", "0.5 > a"]
)
def test_nothing_else_is_read(text):
    with pytest.raises(ValueError, match=r"not|same"):
        read_condition(text)
