"""The tools that users test their own results with."""

from fractions import Fraction as F

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import exactepi
from exactepi import Claim, Enclosure, InputError, Process
from exactepi.testing import (
    REGIMES,
    assert_claim,
    assert_same_law,
    find_counterexample,
    games,
    orderings,
    processes,
    refute,
)

third_as_many = settings(max_examples=settings.default.max_examples // 3)


@third_as_many
@given(st.sampled_from(REGIMES), st.booleans(), st.data())
def test_processes_lie_in_the_regime_asked_for(regime, boundary, data):
    process = data.draw(processes(regime=regime, boundary=boundary if regime != "gap" else None))
    assert exactepi.thresholds(n=process.n, a=process.a, tau=process.tau).regime == regime


@third_as_many
@given(st.booleans(), st.data())
def test_boundaries_are_hit_exactly(boundary, data):
    process = data.draw(processes(regime="a = 0", boundary=boundary))
    n, tau = process.n, process.tau
    assert (tau * (n - 1) % 1 == 0 or (tau.numerator == 1 and tau.denominator <= n)) == boundary


@third_as_many
@given(st.booleans(), st.data())
def test_ties_are_hit_exactly(ties, data):
    game = data.draw(games(ties=ties))
    assert [cost.numerator == 1 for cost in (game.c1, game.c2)] == [ties] * 2


def test_equal_laws_pass_in_any_form():
    law = Process(n=3, a=0, tau="0.1").limit()
    for same in {1: "1/3", 2: F(1, 3), 3: 1 / 3, 4: 0}, law.law, {m: Enclosure(F(0), F(1)) for m in (1, 2, 3)}:
        assert_same_law(same, law)
    assert_same_law({frozenset({1, 2}): "1/2", (1,): "1/2"}, Process(n=2, a=0, tau="0.5").limit("set"))


def test_different_laws_fail_with_a_table():
    with pytest.raises(AssertionError) as failure:
        assert_same_law({1: "0.4", 4: "0.048", 5: "0.552"}, Process(n=5, a="0.35", tau="0.255").limit())
    lines = str(failure.value).splitlines()
    assert "2 of 3" in lines[0]
    assert ["differs" in line for line in lines[3:]] == [False, True, True]
    assert "2/25" in lines[4]


def test_a_missing_outcome_and_a_tiny_exact_error_both_fail():
    law = Process(n=2, a=0, tau="0.5").limit()
    for wrong in {1: F(1, 2)}, {1: F(1, 2), 2: F(1, 2) + F(1, 10**40)}:
        with pytest.raises(AssertionError):
            assert_same_law(wrong, law)


def limit(process):
    return process.limit(method="enumeration")


def test_a_right_formula_has_no_counterexample():
    assert find_counterexample(lambda p: p.limit(method="theorem"), limit, processes(), examples=10) is None


def test_the_counterexample_is_the_simplest():
    def wrong_from_four(process):
        return {1: 1} if process.n >= 4 else limit(process)

    found = find_counterexample(wrong_from_four, limit, processes(regime="a = 0"))
    assert found.case.n == 4
    assert "differs" in str(found)


@pytest.mark.thorough
def test_a_simulator_in_floats_is_caught_on_a_tie():
    def in_floats(process, order):
        n, tau, actions, infected = process.n, float(process.tau), [float(process.a)] * process.n, {0}

        def exposure(i):
            total = sum(actions) - actions[i]
            return sum(actions[j] for j in infected) / total if total else 0

        for mover in (label - 1 for label in order):
            actions[mover] = 1 if mover in infected or not exposure(mover) else min(1, tau / exposure(mover))
            infected |= {i for i in range(n) if i not in infected and actions[i] * exposure(i) > tau}
        return len(infected)

    found = find_counterexample(
        in_floats, lambda p, order: len(p.trace(order).states[-1].infected), orderings(processes()), examples=500
    )
    assert found.yours > found.truth


def test_people_can_be_made_to_differ():
    quick = settings(phases=[Phase.generate])
    assert len(find(games(differing=True), lambda game: len(game._setup.differing) == 4, settings=quick).beta) >= 2


ESCAPE = {"n-1": "(n-1)/n^2", "n": "1 - (n-1)/n^2"}


def test_the_simplest_counterexample_to_a_claim():
    cases = processes(regime="a = 1", max_n=4)
    found = refute(Claim(when="a = 1 and tau < 1/(n-1)", law=ESCAPE), cases)
    assert (found.case.n, found.yours["P(1 infected)"], found.truth["P(1 infected)"]) == (2, F(1, 4), F(1, 2))
    assert refute(Claim(when="a = 1 and tau < 1/(n-1) and n > 2", law=ESCAPE), cases, examples=5) is None


@pytest.mark.parametrize(
    "fields",
    [
        {"when": "kappa >= 1"},
        {"when": "mean_degree < n - 1"},
        {"when": "a1 != a"},
        {"when": "0 < a/(n-1) < tau < 1/(n-1) and a < 1"},
        {"model": "sis"},
    ],
)
def test_the_cases_tried_are_of_the_kind_that_the_claim_speaks_of(fields):
    assert refute(Claim(claim="n > 0", **fields), examples=1) is None  # It would raise if none met the hypotheses.


def test_asserting_a_claim():
    process = Process(n=5, a="0.35", tau="0.255")
    assert_claim(Claim(claim="P(n) >= 0.52"), process)
    assert_claim(Claim(when="a = 0", claim="P(n) >= 0.55"), process)
    with pytest.raises(AssertionError, match=r"(?s)Process\(n=5.*fails.*13/25"):
        assert_claim(Claim(claim="P(n) >= 0.55"), process)
    with pytest.raises(AssertionError, match="undecided"):
        assert_claim(Claim(claim="exp(log(n)) = n"), st.just(process))


def test_a_search_that_tested_nothing_does_not_pass():
    for fields, message in [
        ({"when": "n > 99", "claim": "mean < 0"}, "applies to none"),
        ({"claim": "exp(log(n)) = n"}, "was decided in none"),
        ({"law": {1: "1/n"}}, r"Process\(n=3.*sums to 1/3"),
    ]:
        with pytest.raises(InputError, match=message):
            refute(Claim(**fields), st.just(Process(n=3, a=0, tau=1)))
