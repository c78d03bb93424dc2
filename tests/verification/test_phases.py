"""The regions of the (a, τ) square, against the limit at single points."""

import functools
import json
from dataclasses import replace
from fractions import Fraction as F
from random import Random
from unittest import mock

import pytest
import sympy
from flint import fmpz_poly
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from reference import holds, laws_of_states, population

import exactepi
from enumeration.budget import Budget
from enumeration.plane.points import Point
from enumeration.plane.square import Square
from enumeration.process.limit.plain import plain_limit
from enumeration.process.phases.atlas import LEAST_STEPS, Atlas
from enumeration.process.phases.proved_parts import _PlanePin, piece_at
from enumeration.roots import Root, real_roots
from exactepi import Enclosure, InputError, Process
from exactepi.process.phases import unknown_area
from exactepi.results.inequalities import read_condition
from exactepi.results.phases import Region
from exactepi.verification.process.phases import disagreements


@functools.cache
def proved(n):
    """The square for 4 agents is never finished, so it gets no more steps than the tolerance needs."""
    with mock.patch("enumeration.process.phases.atlas.LEAST_STEPS", LEAST_STEPS if n < 4 else 0):
        return exactepi.phases(n=n, tolerance="0.3")


def assert_true_at(n, a, tau):
    """Against the box search, plain exploration and the first epochs of the literal rules. False if it is unknown."""
    homes = [r for r in proved(n).regions if any(map(Point.rational(mpq(a), mpq(tau)).meets, r._parts))]
    if (law := proved(n).at(a=a, tau=tau)) is None:
        assert not homes
        assert 0 < a < tau * (n - 1) < 1
        assert n > 3
        return False
    process = Process(n=n, a=a, tau=tau)
    assert len(homes) == 1
    assert process.limit(method="enumeration").law == law
    plain = plain_limit(process._setup.classes, F(1, 4), Budget())
    assert all(p <= law[sum(census)] for census, p in plain.decided.items())
    *_, early = laws_of_states(population(process), 2)
    assert sum(p * len(state.infected) for state, p in early.items()) <= sum(size * p for size, p in law.items())
    return True


def test_three_agents_have_ten_laws_cut_by_the_known_curves():
    square = proved(3)
    assert square.complete
    assert square.unknown_area == 0
    assert square.gap_proved == 1
    assert len(square.regions) == 10
    curves = {c.terms for region in square.regions for part in region._parts for c in part if c.degree > 1}
    known = "tau + 2*tau^2 = a", "tau + a*tau = a", "2*tau^2 + a*tau = a", "tau + a*tau = 1"
    assert curves == {read_condition(text).terms for text in known}
    assert sum(len(part) for region in square.regions for part in region._parts) <= 28
    assert square.at(a="1/2", tau="0.32") == {2: F(1, 9), 3: F(8, 9)}
    assert holds(unknown_area((region._parts for region in square.regions), Square(Budget())), 0)


@given(
    st.sampled_from([2, 3, 4]),
    st.fractions(0, 1, max_denominator=40),
    st.fractions(0, 1, max_denominator=40),
    st.booleans(),
)
def test_points_have_their_regions_law(n, a, share, in_gap):
    tau = (a + (1 - a) * share) / (n - 1) if in_gap else share
    if tau > 0:
        assert_true_at(n, a, tau)


@pytest.mark.parametrize("n", [2, 3, 4])
def test_points_on_boundaries_and_edges_have_their_regions_law(n):
    grid = sorted({F(p, q) for q in (4, 5, 6) for p in range(q + 1)})
    points = {(a, tau) for a in (F(0), F(1)) for tau in grid} | {(a, F(1)) for a in grid}
    for terms in {c.terms for region in proved(n).regions for part in region._parts for c in part}:
        for tau in F(1, 5), F(1, 4), F(3, 10), F(1, 3), F(2, 5), F(1, 2):
            in_a = sympy.Poly(sum(c * tau**i * sympy.Symbol("a") ** j for i, j, c in terms), sympy.Symbol("a"))
            roots = grid[::3] if in_a.is_zero else [F(int(a.p), int(a.q)) for a in in_a.ground_roots()]
            points |= {(a, tau) for a in roots if 0 <= a <= 1}
    known = [assert_true_at(n, a, tau) for a, tau in points if tau]
    assert known.count(True) > 0.7 * len(known)


@pytest.mark.parametrize(
    ("a", "tau"),
    [([-1, 2], [-1, 2, 4]), ([-1, 1, 1], [-1, 1, 1])],
    ids=["on a curve of the gap", "where two curves cross"],
)
def test_a_proof_at_an_irrational_point_gives_its_regions_law(a, tau):
    point = Point(*(max(real_roots(fmpz_poly(polynomial))) for polynomial in (a, tau)))
    piece, _ = piece_at(3, point, 10**6, Budget())
    assert point.meets(tuple(piece.conditions))
    assert any(c.relation == "=" for c in piece.conditions)
    assert [region.law for region in proved(3).regions if any(map(point.meets, region._parts))] == [piece.law]


def test_a_comparison_records_each_factor_and_at_a_tie_the_one_that_vanishes():
    pin = _PlanePin(Point.rational(mpq(1, 2), mpq(1, 4)))
    a, tau = pin.parameters
    assert (1 - a) * (a - tau) > 0
    assert not a * a > tau
    assert not 3 * tau / (a + tau) > 2
    expected = "a < 1", "tau < a", "tau = a^2", "tau + a > 0", "tau <= 2*a"
    assert set(pin.conditions.values()) == set(map(read_condition, expected))


def test_a_boundary_that_neither_side_holds_is_proved_by_itself():
    atlas, on_curve = Atlas(3, Budget()), Point(Root.rational(mpq(1, 2)), Root.rational(mpq(1, 3)))
    for region in proved(3).regions:
        opened = [tuple(c._replace(relation=c.relation[0]) for c in part) for part in region._parts]
        atlas.parts[tuple(region.law.items())] = opened
    assert not any(map(on_curve.meets, atlas.every_part))
    atlas.close_seams()
    found = [dict(law) for law, parts in atlas.parts.items() if any(map(on_curve.meets, parts))]
    assert found == [proved(3).at(a="1/2", tau="1/3")]


@pytest.mark.thorough
def test_the_unknown_area_is_what_random_points_suggest():
    square = proved(4)
    assert not square.complete
    assert isinstance(square.unknown_area, Enclosure)
    assert square.gap_proved.lower >= F(7, 10)
    assert square.gap_proved.width < F(1, 1000)
    assert square.shortfall is None
    random = Random(0)
    pairs = [sorted(F(random.randrange(1, 10**6), 10**6) for _ in range(2)) for _ in range(1000)]
    share = F(sum(square.at(a=a, tau=height / 3) is not None for a, height in pairs), len(pairs))
    assert abs(share - square.gap_proved.lower) < F(1, 20)
    assert abs(6 * square.unknown_area.lower + square.gap_proved.upper - 1) < F(1, 10**5)


def test_results_repeat_and_are_loaded_whole(tmp_path):
    assert exactepi.phases(n=3, tolerance="0.3") == proved(3)
    proved(4).save(path := tmp_path / "square.json")
    loaded = exactepi.load(path)
    assert loaded == proved(4)
    assert loaded.at(a="1/2", tau="0.3") == {1: F(1, 4), 3: F(11, 96), 4: F(61, 96)}
    document = json.loads(path.read_text())
    document["result"]["regions"][0]["conditions"][0][0] = "__import__('os') > 0"
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match="damaged"):
        exactepi.load(path)


def test_running_out_of_time_leaves_true_regions_and_bounds():
    square = exactepi.phases(n=4, timeout="0.2")
    assert "out of time" in square.shortfall
    assert not square.complete
    assert square.unknown_area.upper > 0
    assert not list(disagreements(square, proved(4)))


def test_a_wrong_law_boundary_area_or_claim_to_be_complete_is_found():
    square = proved(3)
    first, *rest = square.regions
    wrong = {
        "regions[0].law": {"regions": (replace(first, law=rest[0].law), *rest)},
        "regions[0].law at": {"regions": (Region((("2*tau >= a", "2*tau^2 + tau <= a"),), first.law), *rest)},
        "unknown_area": {"regions": tuple(rest)},
        "gap_proved": {"gap_proved": F(1, 2)},
        "complete": {"regions": (Region((("2*tau > a", "2*tau^2 + tau < a"),), first.law), *rest)},
    }
    for where, change in wrong.items():
        assert next(disagreements(replace(square, **change), square))[0].startswith(where)
    # A law that is claimed where the new search did not reach is tried at a point.
    reached = replace(square, regions=tuple(rest))
    assert next(disagreements(replace(square, **wrong["regions[0].law"]), reached))[0].startswith("regions[0].law")
    assert not list(disagreements(square, reached))


def test_the_plot_follows_the_curves():
    axes = proved(3).plot().axes[0]
    edges = [line.get_xydata() for line in axes.lines if len(line.get_xdata()) > 20]
    assert any(all(abs(2 * tau**2 + a * tau - a) < 1e-9 for a, tau in edge) for edge in edges)
    assert len(axes.texts) >= 8


@pytest.mark.parametrize("arguments", [{"n": 1}, {"n": 11}, {"n": "x"}, {"n": 3, "tolerance": 0}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        exactepi.phases(**arguments)
