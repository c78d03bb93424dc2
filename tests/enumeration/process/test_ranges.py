"""Laws proved for whole ranges of τ, against the limit at single points."""

import functools
from dataclasses import replace
from fractions import Fraction as F
from itertools import pairwise
from unittest import mock

import pytest
import sympy
from flint import fmpz_poly
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from reference import holds

import exactepi
from enumeration.budget import Budget
from enumeration.process.ranges.cover import Cover
from enumeration.process.ranges.pinned import Pin, Tie
from enumeration.roots import Root, has_no_root, real_roots
from exactepi import Algebraic, Process
from exactepi.theory.karmakar.claims import CLAIMS
from exactepi.verification.process.ranges import compare_ranges


@functools.cache
def proved(n, a):
    """From six agents on, the gap gets only a few steps."""
    with mock.patch("exactepi.process.proofs.STEPS_PER_SECOND_ALLOWED", 5):
        return exactepi.table(n=n, a=a, prove=True, tolerance="1e-4", timeout=600)


def test_the_gap_at_three_agents_splits_at_the_known_points():
    table = proved(3, "1/2")
    ends = [sympy.sympify(row.upper) for row in table.rows]
    known = [sympy.Rational(1, 4), (sympy.sqrt(5) - 1) / 4, sympy.Rational(1, 3), (sympy.sqrt(17) - 1) / 8]
    assert all(sympy.simplify(end - value) == 0 for end, value in zip(ends[:4], known, strict=True))
    assert table.rows[1].upper.polynomial == (4, 2, -1)
    assert table.gap_proved == 1
    assert table.at("0.391").law == {1: F(1, 3), 2: F(1, 6), 3: F(1, 2)}


@given(st.sampled_from([(2, "1/2"), (3, "1/2"), (3, "1/5"), (3, "9/10"), (4, "1/2"), (4, "4/5")]), st.data())
def test_points_in_a_proved_range_have_its_law(case, data):
    row = data.draw(st.sampled_from([row for row in proved(*case).rows if row.law]))
    lower = row.lower.upper if isinstance(row.lower, Algebraic) else row.lower
    upper = row.upper.lower if isinstance(row.upper, Algebraic) else row.upper
    share = data.draw(
        st.one_of(st.sampled_from([F(0), F(1), F(1, 10**9), 1 - F(1, 10**9)]), st.fractions(0, 1, max_denominator=50))
    )
    if (tau := lower + (upper - lower) * share) in row:
        limit = Process(n=case[0], a=case[1], tau=tau).limit(method="enumeration")
        assert all(holds(limit[m], row.law[m]) for m in range(1, case[0] + 1))


@pytest.mark.parametrize(
    ("n", "a"),
    [
        (2, "1"),
        (3, "1/2"),
        (4, "1/2"),
        (5, "0"),
        (7, "0.35"),
        (12, "1"),
        pytest.param(12, "0.1", marks=pytest.mark.thorough),
    ],
)
def test_the_proof_covers_every_theorem_and_agrees_with_the_corrected_table(n, a):
    table = proved(n, a)
    for row, following in pairwise(table.rows):
        assert row.upper == following.lower
        assert row.upper_closed != following.lower_closed
        assert row.law != following.law
    for known in exactepi.table(n=n, a=a).rows:
        assert all(row.law == known.law for row in table.rows if known.law and row.overlaps(known))
    assert {check.verdict for check in table.checks} <= {"holds", "erratum"}


def test_a_theorem_wrong_only_on_a_thin_range_is_caught():
    table, theorem = proved(3, "1/2"), next(claim for claim in CLAIMS if claim.name.endswith("theorem-9"))
    at_a_point = replace(theorem, printed=(replace(theorem.printed[0], first=2, last=2), *theorem.printed[1:]))
    verdicts = [
        compare_ranges(table.rows, 3, F(1, 2), Budget(), (claim,))[1][0].verdict for claim in (theorem, at_a_point)
    ]
    assert verdicts == ["holds", "fails"]


def test_an_irrational_end_can_be_proved_by_itself():
    cover = Cover(Process(n=3, a="1/2", tau=1)._setup.classes, (F(0), F(0)), F(0), Budget())
    for row, following in pairwise(proved(3, "1/2").rows):
        if isinstance(row.upper, Algebraic):
            root = max(real_roots(fmpz_poly(list(row.upper.polynomial[::-1]))))
            assert cover.law_at(root, 10**6) == dict((row if row.upper_closed else following).law)


def test_comparisons_record_their_polynomials_and_ties_are_refused():
    pin = Pin(mpq(1, 3))
    assert pin.tau / (1 - pin.tau) > mpq(1, 4)
    assert not pin.tau * pin.tau > mpq(1, 2)
    assert {(tuple(p.coeffs()), strict) for p, strict in pin.conditions.values()} == {
        ((-1, 1), True),
        ((-1, 5), True),
        ((-1, 0, 2), False),
    }
    with pytest.raises(Tie):
        _ = pin.tau * 3 > 1


@given(
    st.lists(st.integers(-9, 9), min_size=2, max_size=6).filter(lambda c: c[-1]), st.fractions(0, 1), st.fractions(0, 1)
)
def test_root_isolation_against_sympy(coefficients, x, y):
    lower, upper, polynomial = mpq(min(x, y)), mpq(max(x, y)), fmpz_poly(coefficients)
    count = (
        sympy.Poly(coefficients[::-1], sympy.Symbol("x"))
        .sqf_part()
        .count_roots(sympy.Rational(min(x, y)), sympy.Rational(max(x, y)))
    )
    assert sum(Root.rational(lower) <= root <= Root.rational(upper) for root in real_roots(polynomial)) == count
    assert not (count and has_no_root(polynomial, lower, upper))
