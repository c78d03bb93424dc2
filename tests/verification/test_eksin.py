"""The paper's bounds and claims."""

import math
from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from enumeration.budget import Budget
from exactepi import Claim, SISGame, verify
from exactepi.testing import games
from exactepi.theory.eksin import statements
from exactepi.values.quantities import is_narrow, span
from exactepi.verification.sis.eksin import Observed, verify_game

RATES = {"beta": "0.2", "delta": "0.2"}
fewer = settings(max_examples=settings().max_examples // 3)


@fewer
@given(st.one_of(games(max_n=5), games(ties=True, max_n=5)))
def test_every_claim_but_proposition_1_holds(game):
    report = verify(game)
    assert {verdict for claim, verdict in report.verdicts.items() if claim != "eksin/proposition-1"} == {"holds"}
    assert ("eksin/theorem-1" in report.verdicts) == (game.c1 < 1)
    degree = max(degree for _, degree in game.network.to_networkx().degree)
    broken = game.anarchy().price_of_anarchy < 1 - degree * max(game.c1, game.c2) / game.network.nodes
    assert report.verdicts["eksin/proposition-1"] == ("erratum" if broken else "holds")


def test_the_counterexample_to_proposition_1():
    (row,) = verify(SISGame("path:2", c1="0.9", c2="0.9", **RATES))["eksin/proposition-1"].values
    assert (row.enumerated, row.printed, row.slack) == (F(1, 5), F(11, 20), F(-7, 20))


@pytest.mark.parametrize("n", [3, 4, 7])
def test_the_examples_on_a_star(n):
    assert verify(SISGame(f"star:{n}", c1=2, c2="0.6", **RATES)).verdicts["eksin/example-1"] == "holds"
    assert verify(SISGame(f"star:{n}", c1="0.9", c2=F(9, 10 * n), **RATES)).verdicts["eksin/example-2"] == "holds"
    assert "eksin/example-1" not in verify(SISGame(f"star:{n}", c1=2, c2="0.6", infected=2, **RATES)).verdicts


@pytest.mark.parametrize("name", ["lemma-1", "lemma-2", "example-2", "theorem-1", "theorem-2"])
def test_a_wrong_statement_fails(name):
    right = next(claim for claim in statements.CLAIMS if claim.name == f"eksin/{name}")
    wrong = replace(right, printed=right.printed / 2 - sympy.Rational(1, 100))
    report = verify_game(SISGame("star:4", c1="0.9", c2="0.25", **RATES)._setup, "1e-9", 60, (right, wrong))
    assert [check.verdict for check in report.checks] == ["holds", "fails"]


@pytest.mark.parametrize(
    ("rate", "claim", "verdict"),
    [
        ("1/2", "delta*sick_steps = infections + 1", "holds"),
        ("1/2", "mean_prevalence = 5/8 and isolated_steps = 0", "holds"),
        ("1/2", "welfare_lost = 0", "fails"),
        (1, "infections > 1000", "holds"),
        (1, "mean_prevalence < 1", "undecided"),
    ],
)
def test_a_claim_can_name_the_burden(rate, claim, verdict):
    game = SISGame("path:2", beta=rate, delta=rate, c1="0.2", c2="0.3")
    (check,) = verify(game, claims=[Claim("burden", claim=claim, model="sis")]).checks
    assert check.verdict == verdict


def test_an_unknown_quantity_is_not_taken_for_another():
    game = SISGame("path:2", c1=0, c2=0, **RATES)
    with pytest.raises(ValueError, match="no quantity 'notes'"):
        Observed(game._setup, {}, Budget()).measure("notes")


def test_a_faulty_elimination_would_fail_the_lemmas(monkeypatch):
    from exactepi.verification.sis import eksin

    real = eksin.limits
    monkeypatch.setattr(eksin, "limits", lambda game: real(game)._replace(strict=(9, 9)))
    verdicts = verify(SISGame("star:4", c1=2, c2=2, **RATES)).verdicts
    assert verdicts["eksin/lemma-1"] == verdicts["eksin/lemma-2"] == "fails"


def test_elimination_may_need_all_n_rounds():
    game = SISGame("path:2", c1=2, c2=0, **RATES)
    assert len(game.equilibrium().rounds) == 2
    assert verify(game).verdicts["eksin/lemma-1"] == "holds"


def test_a_third_profile_that_is_no_equilibrium_would_show_nothing(monkeypatch):
    monkeypatch.setattr(statements, "HUB_ACTION", statements.HUB_ACTION / 2)
    assert verify(SISGame("star:3", c1=2, c2=2, **RATES), all=True).verdicts["eksin/example-1-real"] == "undecided"


def test_claims_out_of_reach_are_undecided_and_the_rest_are_checked():
    report = verify(SISGame("karate", c1="0.2", c2="0.2", **RATES))
    assert (report.verdicts["eksin/lemma-2"], report.verdicts["eksin/theorem-1"]) == ("holds", "undecided")


def test_corollary_1_is_below_the_sum_that_it_should_bound():
    game = SISGame(power_law=2, n=100, c2=1, **RATES)
    found = game.bounds(symbolic=True)
    assert (round(float(found.r0_bound), 3), round(float(found.corollary_1), 3)) == (0.612, 0.348)
    assert found.formulas["corollary_1"].expression == 100 * sympy.log(2) / 199
    assert found.critical_empathy_theorem_1 == F(1, 3)
    assert float(found.critical_empathy_equation_3) == pytest.approx(1 / (math.e**2 - 1))
    assert float(found.critical_empathy_equation_6) == pytest.approx(1 / math.log(100))


@fewer
@given(st.sampled_from([2, 3, 10, 100, 1500]), st.fractions(0, 2, max_denominator=200))
def test_the_corollaries_against_the_theorems(n, c2):
    verdicts = verify(SISGame(power_law=2, n=n, c2=c2, **RATES)).verdicts
    assert verdicts["eksin/corollary-2"] == "holds"
    assert verdicts["eksin/corollary-1"] in ("holds", "erratum")
    assert n < 10 or (verdicts["eksin/corollary-1"] == "erratum") == (c2 <= 1)


@fewer
@given(
    st.sampled_from(["0", "2", "2.3", "3"]),
    st.integers(2, 60),
    st.fractions(0, 2, max_denominator=30),
    st.sampled_from(["0", "0.1", "0.3"]),
)
def test_power_law_sums_and_critical_empathies(gamma, n, c2, beta):
    def bounds(c2):
        return SISGame(power_law=gamma, n=n, c2=c2, beta=beta, delta="0.2").bounds()

    found, k = bounds(c2), np.arange(1.0, n + 1)
    weights, kept = k ** -float(gamma), k <= (1 // c2 if c2 else n)
    assert float(found.r0_bound) == pytest.approx(float(beta) / 0.2 * (k * weights)[kept].sum() / weights.sum())
    assert float(found.r_star_bound) == pytest.approx(
        float(beta) / 0.2 * (k * k * weights)[kept].sum() / (k * weights).sum()
    )
    assert is_narrow(found.r0_bound, F(1, 10**20))
    critical = found.critical_empathy_theorem_1
    assert span(bounds(critical + F(1, 10**6)).r0_bound)[1] < 1
    assert not critical or span(bounds(critical).r0_bound)[0] >= 1


@pytest.mark.parametrize(("beta", "delta", "near"), [("1e-900", 1, 0), (1, "1e-300", 5e299)])
def test_equation_3_at_extreme_rates(beta, delta, near):
    found = SISGame(power_law="2.3", n=10, beta=beta, delta=delta).bounds().critical_empathy_equation_3
    assert float(found) == pytest.approx(near)
    assert is_narrow(found, F(1, 10**9))


@fewer
@given(games(max_n=8))
def test_the_spectral_threshold_encloses_the_eigenvalue(game):
    found = SISGame(game.network, beta=1, delta=1).bounds().spectral_threshold
    matrix = sympy.Matrix(nx.to_numpy_array(game.network.to_networkx(), weight=None).astype(int))
    polynomial, (lower, upper) = matrix.charpoly().sqf_part(), map(sympy.Rational, span(found))
    assert polynomial.count_roots(lower, upper) == polynomial.count_roots(lower) == 1
    assert is_narrow(found, F(1, 10**9))


def test_the_spectral_threshold_of_a_large_tree_is_tight_and_of_a_square_star_exact():
    game = SISGame("scale-free:3000", beta=1, delta=1)
    found, hub = game.bounds().spectral_threshold, max(degree for _, degree in game.network.to_networkx().degree)
    assert is_narrow(found, F(1, 10**9))
    assert hub < found.lower**2 < 4 * (hub - 1)  # As in every tree that is not a star.
    assert SISGame("star:10", beta="0.1", delta="0.2").bounds().spectral_threshold == F(3, 2)
