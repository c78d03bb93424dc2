"""Users' claims for every n: what is proved, what is refuted, and what is left."""

import itertools
from fractions import Fraction

import pytest
import sympy
import z3

import exactepi
from exactepi import Claim, InputError
from exactepi.derivation import solver
from exactepi.derivation.ratios import OutOfReach
from exactepi.derivation.regimes import Start
from exactepi.results.notation import greek, in_words, plain, shown
from exactepi.theory.language.grammar import parse
from exactepi.verification.every_n.derived_verdicts import claim_trial, on_claim
from exactepi.verification.every_n.symbolic_values import Reader

GAP = "n >= 3 and 0 < a/(n-1) < tau < 1/(n-1)"
CORNER = f"{GAP} and a <= tau"
TWO_WAVES = "1/(n-1) <= tau < a < 1"
SURVIVOR = {"n-1": "(n-1)/n^2", "n": "1 - (n-1)/n^2"}
THOROUGH = pytest.mark.thorough
TIES = "min(n, floor(1/tau) + 1)"


@pytest.fixture(scope="module")
def judged():
    """Judges a claim as `derive` does, without writing out the theorems. The solver remembers its answers."""
    shared = solver.Solver()

    def verdict(claim, **given):
        return on_claim(shared, Start(), claim, {name: Fraction(x) for name, x in given.items()}).check

    return verdict


def by_text(value):
    return f"{value.when}: {value.claim or 'law'}" if isinstance(value, Claim) else ""


@pytest.mark.parametrize(
    "claim",
    [
        Claim(when="a = 0", law={1: "1 - (alpha - 1)/n", "2..alpha": "1/n"}),
        Claim(when="a = 1 and tau < 1/(n-1) and n >= 3", law=SURVIVOR),
        Claim(when="a = 0", claim="mean = 1 + alpha*(alpha - 1)/(2*n)"),
        Claim(when="a = 0", claim="P(m) <= P(1)"),
        Claim(when="a = 0 and tau >= 1/sqrt(n)", claim="mean <= 2"),
        Claim(when="a = 0", claim="P(1) = 1 - (Min(n, -⌊−1/τ⌋) - 1)/n"),
        Claim(when="a = 0", claim="P(2..n) = (alpha - 1)/n = Σ(1/n, k = 2..α)"),
        Claim(when="a = 0 and tau <= 1/n", claim="variance = (n^2 - 1)/12 and mean >= log(n)"),
        Claim(when="a = 0", claim="n = 2 or P(1)*(n-2)/(n-2) >= 1/n"),
        Claim(when=TWO_WAVES, claim="mean <= alpha"),
        pytest.param(Claim(when=TWO_WAVES, claim="P(n) <= 1/(n*tau) and variance <= n/tau"), marks=THOROUGH),
        Claim(when=GAP, claim="P(1) + P(n) <= 1 and P(n) <= mean/n"),
        Claim(when=GAP, claim="0 <= variance <= (n-1)^2/4"),
        Claim(when=f"{GAP} and n = 3", claim="P(1) + P(2) + P(3) = 1 and mean = sum(m*P(m), m = 1..3)"),
    ],
    ids=by_text,
)
def test_what_is_proved_without_the_reduction(judged, claim):
    check = judged(claim)
    assert (check.verdict, check.note) == ("holds", "Proved for every n.")


@pytest.mark.parametrize(
    "claim",
    [
        Claim(when=GAP, claim="P(1) <= 1/n"),
        Claim(when=GAP, claim="P(n) > 0 and mean >= n/2"),
        Claim(when=f"{GAP} and a >= 2/(n-1)", claim="P(1) + P(n-1) + P(n) = 1 and P(n-1) <= 1/(2*n)"),
        Claim(when=CORNER, claim="P(1) = 1/n and P(1..floor(n/2)) <= 1/2"),
    ],
    ids=by_text,
)
def test_a_proof_that_rests_on_the_reduction_says_so(judged, claim):
    check = judged(claim)
    assert (check.verdict, check.note) == ("holds", "Proved for every n. In the gap it rests on the reduction.")


@pytest.mark.parametrize(
    ("claim", "note"),
    [
        (Claim(when="a = 0", law={1: f"1 - ({TIES} - 1)/n", f"2..{TIES}": "1/n"}), "n = 2, a = 0, τ = 1."),
        (Claim(when="a = 1 and tau < 1/(n-1)", law=SURVIVOR), "exactly when n = 2."),
        (Claim(when="n >= 3 and tau <= a/(n-1)", law=SURVIVOR), "exactly when τ = a/(n − 1)."),
        (Claim(when="a = 0 and tau < 1/n", law={"1..n": "2*m/(n*(n+1))"}), "n = 2"),
        (Claim(when="a = 0", claim="P(m) <= 1/n"), "n = 2"),
        (Claim(when="a = 0", claim="mean <= 1 + log(n)"), "n = 4"),
        pytest.param(Claim(when="a = 0", claim="mean <= 8"), "n = 16", marks=THOROUGH),
        (Claim(when="a = 0", claim="mean >= (n + 1)^900"), "n = 2"),
        (Claim(when="a = 0", claim="n <= 5 or (-1)^n > 0"), "n = 7"),
        (Claim(when="a = 0 and n >= 4", claim="min(1, max(1/2, P(1)), max(mean, min(1/4, tau))) = 1"), "n = 4"),
        (Claim(when="a = 0 and tau <= 1/2 and (a1 < 1 or a1 >= 1)", claim="P(2) = 1/n"), "a1 = 1"),
        (Claim(when=f"{GAP} and a = 1/2", claim="P(n) = 1"), "Enumeration refutes it at n = 3"),
    ],
    ids=by_text,
)
def test_what_is_refuted(judged, claim, note):
    check = judged(claim)
    assert check.verdict == "fails"
    assert note in check.note
    assert any(value.agrees is False for value in check.values)


def test_a_given_point_of_the_gap_is_tried(judged):
    check = judged(Claim(claim="P(n-1) = 0"), n=7, a="1/2", tau="1/8")
    assert check.note == "Enumeration refutes it at n = 7, a = 1/2, τ = 1/8."


@THOROUGH
def test_where_enumeration_is_too_rough_the_reduction_refutes_and_says_so(judged):
    check = judged(Claim(claim="P(n) >= 0.999"), n=50, a="1/2", tau="1/60")
    assert check.verdict == "fails"
    assert check.note.startswith("The reduction of the gap refutes it at n = 50")


def test_one_given_point_is_judged_by_itself(judged):
    point = {"n": 3, "a": "1/2", "tau": "2/5"}
    chance = exactepi.Process(**point).limit(method="enumeration")[2]
    assert judged(Claim(claim=f"P(n-1) = {chance}"), **point).verdict == "holds"
    assert judged(Claim(claim=f"P(n-1) = {chance} + 1e-30"), **point).verdict == "fails"
    assert judged(Claim(claim=f"P(n-1) = {chance} + exp(-400)"), **point).verdict == "undecided"


@pytest.mark.parametrize(
    ("claim", "given", "note"),
    [
        (Claim(claim="P(1) >= 1/factorial(n)"), {"n": 3, "a": 0}, "could not prove"),
        (Claim(claim="mean <= (n + 1)^900"), {"n": 3, "a": 0}, "too large"),
        (Claim(claim="mean <= 2^(n^9)"), {"n": 9, "a": 0, "tau": 1}, "could not prove"),
        (Claim(when="1/4 < tau < 1/2", claim="P(2) != 1/7"), {"n": 3, "a": "1/2"}, "left open"),
        (Claim(when="kappa >= 1", claim="P(0) = 1"), {}, "never hold"),
        (Claim(claim="mean <= 8"), {"n": 10**9, "a": 0}, "No counterexample was sought"),
    ],
    ids=by_text,
)
def test_what_is_left_undecided(judged, claim, given, note):
    check = judged(claim, **given)
    assert check.verdict == "undecided"
    assert note in check.note


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (Claim(when="a = 0", claim="P(1) >= 1/(n-2)"), "at n = 2.*zero"),
        (Claim(when="a = 0", claim="P(1)*(n-2)/(n-2) >= 1/n"), "at n = 2.*zero"),
        (Claim(when="a = 0", claim="a/a = 1"), "zero"),
        (Claim(when="a = 0", claim="0*log(a) = 0"), "not positive"),
        (Claim(when="a = 0", claim="1/(n-2) > 0 or n = 2"), "at n = 2.*zero"),
        (Claim(when="a = 1 and n >= 3", claim="sqrt(n-4)^2 = n-4"), "at n = 3.*not positive"),
        (Claim(when="a = 1", claim="alpha_hat = alpha_hat"), "alpha_hat is not defined"),
        (Claim(when="a = 0", claim="P(n/2) >= 0"), "at n = 3.*whole number"),
        (Claim(when="a = 0", claim="sum(k/k, k = 0..n) = n + 1"), "zero"),
        (Claim(when="a = 0", law={1: "1/2"}), "at n = 2.*sum"),
        (Claim(when="a = 0 and tau = 1", law={1: 1, "2..n+1": 0}), "it reaches '3'"),
    ],
    ids=by_text,
)
def test_a_claim_without_a_meaning_is_bad_input(judged, claim, message):
    with pytest.raises(InputError, match=message):
        judged(claim)


def test_a_name_that_has_no_meaning_in_symbols_is_out_of_reach():
    with pytest.raises(OutOfReach, match="median"):
        Reader(Start().facts(solver.Solver())).value(parse("median", ["median"]))


def test_a_solver_that_gives_up_proves_nothing(judged, monkeypatch):
    claim = Claim(when="a = 0", claim="mean <= (n + 1)/2")
    assert judged(claim).note == "Proved for every n."
    monkeypatch.setattr(solver.Solver, "_answer", lambda *_: z3.unknown)
    assert on_claim(solver.Solver(), Start(), claim, {"n": Fraction(3), "a": Fraction(0)}).check.verdict == "undecided"


def test_a_minimum_of_many_terms_keeps_looking_at_the_clock():
    class TimeIsUp(Exception):
        pass

    polls = itertools.count()

    def poll():
        if next(polls) > 300:
            raise TimeIsUp
        return 60

    claim = Claim(claim=f"min({', '.join(f'a + tau/{k} - {k}/n' for k in range(1, 101))}) < 2")
    with pytest.raises(TimeIsUp):
        on_claim(solver.Solver(poll), Start(), claim, {})


def test_a_claim_is_shown_with_its_regimes():
    result = exactepi.derive(a=1, claims=Claim(when="tau >= 1/(n-1)", claim="P(1) = 1"))
    assert result["claim"].note == "Proved for every n, with a = 1."
    assert len(result.shown) == 1 < len(result.regimes)


def printed(*conditions):
    """Conditions as `derive` prints them, or None if they ask for nothing."""
    return plain(in_words([each.expression for each in conditions if each.expression != sympy.true])) or None


def typed_back(regime):
    """The claims that a user gets by pasting the cases and the thresholds of a regime."""
    hypotheses = printed(*regime.hypotheses)
    for case in regime.law:
        when = " and ".join(f"({text})" for text in (hypotheses, printed(case.when)) if text)
        law = {
            f"{shown(row.first).text} ≤ m ≤ {shown(row.last).text}": shown(row.probability).text for row in case.rows
        }
        if law:
            yield Claim(when=when or None, law=law)
    for name, formula in (*regime.thresholds.items(), *(regime.series or {}).items()):
        yield Claim(when=hypotheses, claim=f"{greek(name)} = {shown(formula).text}")


@pytest.mark.parametrize(
    "given",
    [
        {"a": 0, "a1": "a1"},
        *(
            pytest.param(x, marks=THOROUGH)
            for x in ({}, {"a": 1}, {"a1": "a1"}, {"a": "1/2"}, {"n": 2}, {"n": 7}, {"a1": 0})
        ),
    ],
    ids=str,
)
def test_a_printed_law_holds_when_it_is_typed_back_in(given):
    model, shared = Start(own_start="a1" in given), solver.Solver()
    numbers = {name: Fraction(value) for name, value in given.items() if value != "a1"}
    claims = [claim for regime in exactepi.derive(**given).regimes for claim in typed_back(regime)]
    assert claims
    for claim in claims:
        assert all(finding.is_proved for finding in claim_trial(shared, model, claim, numbers).findings()), claim
