"""The bounds in a table's rows, against the law at single values of τ within them."""

from fractions import Fraction as F

import pytest
from gap_cases import points
from hypothesis import given, settings
from hypothesis import strategies as st

import exactepi
from exactepi import Algebraic, Process
from exactepi.process.gap_bounds import _most_early, bounds_between
from exactepi.theory.gap import Reduction
from exactepi.values.quantities import apart, span

SHARES = st.sampled_from([0, F(1, 1000), F(1, 20), F(1, 3), 1])


@st.composite
def ranges(draw, sizes):
    """A point of the gap, often on a tie, with a range around it that may reach the gap's edges."""
    n, a, tau = draw(points(sizes))
    return n, a, tau, tau - draw(SHARES) * (tau - a / (n - 1)), tau + draw(SHARES) * (F(1, n - 1) - tau)


def inside(row):
    """Values of τ just inside each end of a row, and in its middle."""
    lower = row.lower.upper if isinstance(row.lower, Algebraic) else row.lower
    upper = row.upper.lower if isinstance(row.upper, Algebraic) else row.upper
    return [(lower + share * (upper - lower)).limit_denominator(10**7) for share in (F(1, 100), F(1, 2), F(99, 100))]


@pytest.mark.parametrize(
    ("n", "a"),
    [
        (3, "1/2"),
        (4, "1/2"),
        *(pytest.param(n, a, marks=pytest.mark.thorough) for n, a in [(4, "1/5"), (5, "2/5"), (6, "4/5")]),
    ],
)
def test_enumeration_lies_within_the_bounds_of_a_table(n, a):
    for row in exactepi.table(n=n, a=a).rows:
        assert (row.law is None) == (row.bounds is not None)
        for tau in inside(row) if row.bounds else ():
            law = Process(n=n, a=a, tau=tau).limit(method="enumeration", tolerance="2e-3")
            assert [m for m in range(1, n + 1) if apart(law[m], row.bounds[m])] == []


@settings(max_examples=settings().max_examples // 5)
@given(ranges(st.integers(3, 5)))
def test_enumeration_lies_within_the_bounds_of_any_range(case):
    n, a, tau, lower, upper = case
    bounds = bounds_between(n, a, lower, upper)
    law = Process(n=n, a=a, tau=tau).limit(method="enumeration", tolerance="5e-2")
    assert [m for m in range(1, n + 1) if apart(law[m], bounds[m])] == []


@given(ranges(st.integers(3, 40)))
def test_a_range_is_bounded_no_more_tightly_than_a_point_of_it(case):
    n, a, tau, lower, upper = case
    assert _most_early(n, a, tau, tau) == Reduction(n, a, tau).early
    assert _most_early(n, a, lower, upper) >= Reduction(n, a, tau).early
    wide, narrow = bounds_between(n, a, lower, upper), bounds_between(n, a, tau, tau)
    for m in range(1, n + 1):
        assert span(wide[m])[0] <= span(narrow[m])[0]
        assert span(narrow[m])[1] <= span(wide[m])[1]


@pytest.mark.parametrize(("n", "a", "tau"), [(5, "1/5", "6/25"), (9, "1/10", "9/100"), (30, "1/50", "3/200")])
def test_in_the_corner_a_point_is_bounded_as_the_reduction_bounds_it(n, a, tau):
    assert Reduction(n, F(a), F(tau)).early
    law = Process(n=n, a=a, tau=tau).limit(method="reduction", tolerance=1).law
    assert bounds_between(n, F(a), F(tau), F(tau)) == law


def test_the_bounds_reach_from_the_law_on_one_side_to_that_on_the_other():
    rows = exactepi.table(n=20, a="1/2").rows
    before, unknown, after = rows[3:6]
    assert unknown.law is None
    assert span(unknown.bounds[19]) == (before.law[19], after.law[19])
    assert list(unknown.bounds) == [19, 20]


def test_two_agents_get_no_bounds_as_the_reduction_needs_three():
    assert [row.bounds for row in exactepi.table(n=2, a="1/2").rows] == [None] * 3
