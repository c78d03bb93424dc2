"""Other libraries' numbers come in exactly, and ours never go out as a midpoint."""

import math
import operator
import warnings
from decimal import Decimal
from fractions import Fraction as F

import gmpy2
import mpmath
import networkx
import numpy as np
import pandas as pd
import pytest
import sympy

import exactepi
from enumeration.budget import Budget
from enumeration.process.gap import martingale, passes
from enumeration.process.gap.patterns import PatternSearch
from enumeration.process.gap.race import Race
from exactepi import Algebraic, Enclosure, Estimate, InputError, Process, SISGame, UndecidedError
from exactepi.values.intervals import Interval
from exactepi.values.numbers import exact

WIDE = Enclosure(F(1, 10), F(3, 10))
ROOT_2 = Algebraic((1, 0, -2), F(1), F(2))
KINDS = [float, np.float64, np.float32, np.longdouble, Decimal, sympy.Float, sympy.Rational, gmpy2.mpfr, F]
ORDERINGS = [operator.lt, operator.le, operator.gt, operator.ge]


def name(kind):
    return kind.__name__


@pytest.mark.parametrize("kind", [*KINDS, mpmath.mpf], ids=name)
@pytest.mark.parametrize("relation", ORDERINGS)
def test_no_library_compares_with_the_midpoint(kind, relation):
    for left, right in (kind("0.15"), WIDE), (WIDE, kind("0.15")):
        with pytest.raises(UndecidedError):
            relation(left, right)
    assert relation(kind("0.5"), WIDE) == relation(2, 1)


@pytest.mark.parametrize("kind", KINDS, ids=name)
def test_every_librarys_decimal_is_the_same_number(kind):
    number = kind("0.3")
    assert exact(number, "x") == F(3, 10)
    assert number in Enclosure(F(3, 10), F(1, 2))
    assert number in WIDE
    assert number in Estimate(0.25, 0.2, 0.3)
    assert number in Estimate(0.35, 0.3, 0.4)
    assert number * WIDE == WIDE * number == Enclosure(F(3, 100), F(9, 100))
    assert Enclosure(kind("0.1"), number) == WIDE


@pytest.mark.parametrize("use", [sympy.sympify, sympy.sqrt, sympy.N, lambda x: sympy.Symbol("x") * x, mpmath.sqrt])
def test_no_library_computes_with_the_midpoint(use):
    with pytest.raises((TypeError, sympy.SympifyError)):
        use(WIDE)


def test_an_estimate_stands_for_its_value_as_in_earlier_releases():
    estimate = Estimate(1.5, 0.9, 2.2)
    assert math.floor(estimate) == 1
    assert sympy.Rational(1, 2) * estimate == 0.75


def test_an_array_still_multiplies_an_enclosure():
    assert list(np.array([1, 2]) * WIDE) == [WIDE, 2 * WIDE]


@pytest.mark.parametrize("rounding", [math.floor, math.ceil, math.trunc, int, round])
def test_a_whole_number_is_given_only_if_the_bounds_agree(rounding):
    assert rounding(Enclosure(-2.4, -2.1)) == rounding(-2.2)
    with pytest.raises(UndecidedError, match="it may be from"):
        rounding(Enclosure(1.4, 2.1))


def test_rounding_to_places():
    assert round(Enclosure("0.33331", "0.33339"), 3) == F(333, 1000)
    assert round(Enclosure("0.3334", "0.3336"), 3) == Enclosure("0.333", "0.334")
    assert round(Estimate(0.256, 0.2099, 0.3001), 2) == Estimate(0.26, 0.2, 0.31)
    assert round(ROOT_2, 30) == F("1.414213562373095048801688724210")


@pytest.mark.parametrize("infinity", [math.inf, np.float32("inf"), Decimal("inf"), sympy.oo, mpmath.inf])
def test_infinity_is_above_everything(infinity):
    for value in WIDE, ROOT_2:
        assert -infinity < value < infinity
        assert not value >= infinity
    assert infinity not in WIDE
    assert infinity not in Estimate(0.2, 0.1, 0.3)
    with pytest.raises((InputError, TypeError)):
        WIDE + infinity


def test_nan_is_nowhere():
    assert [relation(WIDE, math.nan) for relation in ORDERINGS] == [False] * 4
    assert math.nan not in WIDE


def test_an_mpmath_operand_is_read_exactly():
    narrow = Enclosure(1, 1 + F(1, 10**60))
    for operand in ROOT_2.to_mpmath(50), mpmath.mpf(1) / 3, mpmath.mpf("0.1"):
        mantissa, exponent = operand.man_exp
        assert int(mantissa) * F(2) ** exponent in operand * narrow
    assert ROOT_2 in narrow * mpmath.iv.sqrt(2)
    assert sympy.pi in narrow * mpmath.pi
    with pytest.raises(InputError, match="more than 1000 digits"):
        narrow * mpmath.mpf("1e999999999")


def test_an_mpmath_parameter_keeps_its_decimal_or_all_its_digits():
    assert exact(mpmath.mpf("0.3"), "tau") == F(3, 10)
    assert abs(exact(ROOT_2.to_mpmath(50), "x") ** 2 - 2) < F(1, 10**50)


@pytest.mark.parametrize("third", [sympy.Float(1 / 3), sympy.N("1/3", 40), mpmath.mpf(1) / 3, np.float32(1 / 3)])
def test_any_float_near_a_third_warns(third):
    with pytest.warns(UserWarning, match="tau is a float.* not 1/3"):
        Process(n=3, a=0, tau=third)


def test_typed_decimals_in_single_precision_do_not_warn():
    with warnings.catch_warnings(action="error"):
        for k in range(1, 10**6, 997):
            assert exact(np.float32(k / 10**6), "x") == F(k, 10**6)


@pytest.mark.parametrize(
    "column",
    [
        pd.Series(0.04, [1, 2, 3], "float32"),
        pd.Series(0.04, [1, 2, 3], "Float32"),
        pd.Index([0.04] * 3, "float32"),
        np.full(3, 0.04, "float32"),
    ],
    ids=["series", "nullable", "index", "array"],
)
def test_a_column_in_single_precision_keeps_its_decimals(column):
    assert Process(n=3, a=0, tau=column).tau == F(1, 25)
    assert SISGame("complete:3", beta=column, delta=1, c1=0, c2=0).beta == F(1, 25)


def test_a_float_picks_the_row_of_its_decimal():
    rows = SISGame("star:4", beta="0.4", delta="0.2", c0="0.3", c1="0.12").empathy().rows
    assert F(3, 10) in [row.lower for row in rows]
    for value in 0.3, "0.3", np.float32(0.3), sympy.Float(0.3):
        assert [value in row for row in rows] == [F(3, 10) in row for row in rows]


def test_an_enclosure_is_in_a_range_or_out_of_it_or_undecided():
    half_open = Interval(lower=F(0), upper=ROOT_2, lower_closed=False, upper_closed=True)
    assert WIDE in half_open
    assert ROOT_2 in half_open
    assert WIDE + 2 not in half_open
    for straddling in Enclosure(0, 1), Enclosure(-1, 2):
        with pytest.raises(UndecidedError):
            _ = straddling in half_open


def test_an_algebraic_number_is_never_its_float():
    huge = 10**20
    just_below_huge = Algebraic((1, 0, 1 - huge**2), F(0), F(2 * huge))
    assert (math.floor(just_below_huge), math.ceil(just_below_huge)) == (huge - 1, huge)
    assert math.floor(exactepi.Formula.of(just_below_huge.expression)) == huge - 1
    assert 1.414213562373095 < ROOT_2 < 1.4142135623730951


def test_roots_of_one_polynomial_are_told_apart():
    negative, positive = Algebraic((1, 0, -2), F(-2), F(1)), Algebraic((2, 0, -4), F(-1), F(3))
    assert negative < positive
    assert positive <= ROOT_2 <= positive
    assert not positive < ROOT_2


MODELS = [
    lambda infected: Process(networkx.path_graph(3), a=0, tau=1, infected=infected),
    lambda infected: SISGame(networkx.path_graph(3), beta=1, delta=1, c1=0, c2=0, infected=infected),
]


@pytest.mark.parametrize("model", MODELS, ids=["process", "game"])
def test_the_infected_may_be_marked_by_label(model):
    marked = [{0: False, 1: False, 2: True}, {"2": 1, 0: 0}, {2: "yes", 1: "No"}, {0: np.False_, 2: np.True_}]
    columns = [pd.Series([False, False, True]), pd.Series([0, 0, 1]), pd.Series({2: True})]
    labels = [dict.fromkeys([2]), networkx.path_graph([2]).nodes, pd.Series([2])]
    for infected in *marked, *columns, *labels:
        assert model(infected).infected == (2,)
    assert model(pd.Series([0, 1])).infected == (0, 1)
    with pytest.raises(InputError, match="true or false for the agent '1', not 'maybe'"):
        model({0: False, 1: "maybe"})
    with pytest.raises(InputError, match="unknown agent '7'"):
        model({7: False, 1: True})


def test_subs_refuses_a_name_that_it_does_not_know():
    alpha = exactepi.thresholds(symbolic=True).alpha
    for key in "tua", sympy.Symbol("N"):
        with pytest.raises(InputError, match=f"no symbol '{key}'; it has n, tau"):
            alpha.subs({key: 1})
    assert alpha.subs(n=5, a=0, tau=sympy.Float(0.2)) == 5
    assert exactepi.Formula.of(1 / sympy.Symbol("c_2")).subs(c2=0.25) == 4


def test_a_race_whose_goal_is_past_the_range_of_floats_still_gets_bounds():
    """Such is the race of a = τ = 1e-400. It would take hundreds of repeated draws to win, so Q_k is all but 0."""
    race, budget = Race(6, gmpy2.mpq(1), gmpy2.mpq(10**400)), Budget()
    assert PatternSearch(race, 3).chance(5000, True, budget) is None
    assert passes.lower_bound(race, 3, 1e-3, budget) == 0
    assert 0 < passes.upper_bound(race, 3, 1e-3, budget) < 0.1
    lower, upper = martingale.weighted_bounds(race, [1] * 5, budget)
    assert lower <= 0 < upper


def test_nested_extremes_are_not_simplified():
    x, y, z = sympy.symbols("x y z")
    half, quarter = sympy.Rational(1, 2), sympy.Rational(1, 4)
    inner = sympy.Max(y, sympy.Min(quarter, z), evaluate=False)
    formula = exactepi.Formula.of(sympy.Min(1, sympy.Max(half, x), inner, evaluate=False))
    assert formula.subs(x=quarter, y=2, z=quarter) == half
