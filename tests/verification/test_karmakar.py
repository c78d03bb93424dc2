"""The symbolic side, against enumeration."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import pairwise

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactepi
from exactepi import Process, verify
from exactepi.testing import REGIMES, processes
from exactepi.theory.karmakar import claims
from exactepi.theory.karmakar import thresholds as paper
from exactepi.values.laws import OUTCOMES
from exactepi.verification.process.karmakar import verify_process

FEW = settings(max_examples=settings().max_examples // 6)
CLAIMS = {claim.name.partition("/")[2]: claim for claim in claims.CLAIMS}


def errata_expected(process):
    """The theorems that should be wrong at this point, from the documented conditions written out afresh."""
    n, a, tau = process.n, process.a, process.tau
    if n == 2 and tau < a:
        return {"karmakar/theorem-3", "karmakar/theorem-4"} if a == 1 else {"karmakar/theorem-9", "karmakar/theorem-10"}
    found = exactepi.thresholds(n=n, a=a, tau=tau)
    if found.alpha_tilde == n - 1 and found.alpha_bar <= found.alpha_tilde:
        return {"karmakar/theorem-7", "karmakar/theorem-8"}
    return set()


@pytest.mark.parametrize("regime", REGIMES[:-1])
@pytest.mark.parametrize("boundary", [True, False])
@FEW
@given(data=st.data())
def test_formula_equals_enumeration(regime, boundary, data):
    process = data.draw(processes(regime=regime, boundary=boundary, max_n=9))
    verdicts = verify(process).verdicts
    assert len(verdicts) >= 4
    assert {claim: verdict for claim, verdict in verdicts.items() if verdict != "holds"} == dict.fromkeys(
        errata_expected(process), "erratum"
    )
    for of in OUTCOMES:
        theorem, enumerated = (process.limit(of, method=method) for method in ("theorem", "enumeration"))
        assert theorem.law == enumerated.law
        assert theorem.infection == enumerated.infection
        assert sum(entry.probability for entry in theorem.law.entries) == 1


def test_the_point_that_refutes_theorem_7():
    row = verify(Process(n=5, a=0.35, tau=0.255))["karmakar/theorem-7"].values[1]
    assert (row.printed, row.enumerated, row.corrected, row.agrees) == (F(6, 125), F(2, 25), F(2, 25), False)


@given(processes(regime="gap", max_n=3))
def test_in_the_gap_no_law_is_claimed_but_the_lemmas_hold(process):
    report = verify(process)
    assert set(report.verdicts.values()) == {"holds"}
    assert set(report.verdicts) - {"exactepi/gap-reduction"} <= {
        "karmakar/theorem-13",
        "karmakar/lemma-3",
        "karmakar/lemma-11",
    }
    assert "No theorem applies" in report.notes[0]
    assert sum(report.law.values()) == 1
    assert "no theorem applies" in report.render("text")


@FEW
@given(st.integers(2, 9), st.integers(1, 8), st.fractions(F(1, 20), 1, max_denominator=20))
def test_theorem_13_for_any_infected_set(n, size, tau):
    process = Process(n=n, a=[k % 2 for k in range(n)], tau=tau, infected=list(range(1, min(size, n - 1) + 1)))
    assert verify(process, tolerance="0.5").verdicts == {"karmakar/theorem-13": "holds"}


def bent(pieces):
    return tuple(replace(piece, value=piece.value * sympy.Rational(999_999, 1_000_000)) for piece in pieces)


@pytest.mark.parametrize(
    ("name", "a", "recovery"),
    [
        ("theorem-1", 0, None),
        ("theorem-2", 0, None),
        ("theorem-13", 0, None),
        ("lemma-3", 0, None),
        ("lemma-11", 0, None),
        ("theorem-12", 1, 2),
    ],
)
def test_a_wrong_formula_fails(name, a, recovery):
    setup = Process(n=5, a=a, tau="0.3", recovery=recovery)._setup
    wrong = replace(CLAIMS[name], printed=bent(CLAIMS[name].printed))
    assert [check.verdict for check in verify_process(setup, "1e-9", 60, (CLAIMS[name], wrong)).checks] == [
        "holds",
        "fails",
    ]


def test_an_erratum_excuses_neither_a_wrong_correction_nor_another_point():
    right = CLAIMS["theorem-7"]
    miscorrected = replace(right, erratum=replace(right.erratum, corrected=bent(right.corrected)))
    misplaced = replace(right, erratum=replace(right.erratum, when=sympy.false))
    report = verify_process(Process(n=5, a="0.35", tau="0.255")._setup, "1e-9", 60, (right, miscorrected, misplaced))
    assert [check.verdict for check in report.checks] == ["erratum", "fails", "fails"]


def test_a_wide_enclosure_leaves_a_claim_undecided():
    report = verify(Process("karate", a="0.5", tau="0.3", recovery=6), timeout="0.3")
    assert report.verdicts == {"exactepi/certain-extinction": "undecided"}
    assert report.shortfall


@pytest.mark.parametrize(
    ("n", "low", "high"),
    [(3, 2, 2), (5, 2, 4), (5, 3, 3), (8, 2, 6), pytest.param(11, 4, 10, marks=pytest.mark.thorough)],
)
def test_the_stirling_series_for_eta_equals_the_closed_form(n, low, high):
    values = {paper.n: sympy.Integer(n), paper.alpha_bar: sympy.Integer(low), paper.alpha_tilde: sympy.Integer(high)}
    closed, series = paper.DEFINITIONS[paper.eta].xreplace(values), paper.ETA_SERIES.xreplace(values)

    def geometric(items, blocks):  # By inclusion and exclusion, which makes the series a sum of geometric ones.
        return sum(
            (-1) ** (blocks - j) * sympy.binomial(blocks, j) * sympy.Integer(j) ** items for j in range(1, blocks + 1)
        ) / sympy.factorial(blocks)

    scale, outer = series.as_coeff_Mul()
    terms = [outer.function.subs(paper.w, w) for w in range(low - 1, high)]

    def whole_series(term):
        factor, series = term.as_coeff_Mul()
        ((t, start, _),) = series.limits
        total = 0
        for part in sympy.Add.make_args(sympy.expand_mul(series.function.replace(paper.Stirling2, geometric))):
            head, second, third = (part.xreplace({t: start + k}) for k in range(3))
            assert second**2 == head * third
            assert abs(second) < abs(head)
            total += head / (1 - second / head)
        return factor * total

    def first_terms(term):
        factor, series = term.as_coeff_Mul()
        ((t, start, _),) = series.limits
        return factor * sum(series.function.xreplace({t: sympy.Integer(k)}) for k in range(start, 151))

    assert scale * sum(map(whole_series, terms)) == closed
    partial = scale * sum(map(first_terms, terms))
    assert 0 < closed - partial < sympy.Rational(1, 10**9)


@FEW
@given(processes(max_n=30))
def test_formulas_in_n_a_tau_give_the_thresholds(process):
    found = exactepi.thresholds(n=process.n, a=process.a, tau=process.tau, symbolic=True)
    point = dict(zip(sympy.symbols("n a tau"), map(sympy.Rational, (process.n, process.a, process.tau)), strict=True))
    for name, formula in found.formulas.items():
        assert name == "eta_series" or formula.expression.xreplace(point) == getattr(found, name)


def test_known_thresholds():
    found = exactepi.thresholds(n=5, a="0.35", tau="0.255", symbolic=True)
    assert (found.alpha_tilde, found.alpha_bar) == (4, 2)
    assert (found.eta, found.eta_corrected) == (F(6, 125), F(2, 25))
    assert found.alpha is None
    assert r"\left\lceil" in found.formulas["alpha_tilde"].latex
    assert found.formulas["eta_series"].expression == paper.ETA_SERIES


@FEW
@given(processes(max_n=7))
def test_the_table_is_a_partition_whose_rows_are_the_enumerated_laws(process):
    rows = exactepi.table(n=process.n, a=process.a).rows
    assert (rows[0].lower, rows[0].lower_closed, rows[-1].upper, rows[-1].upper_closed) == (0, False, 1, True)
    for row, following in pairwise(rows):
        assert row.upper == following.lower
        assert row.upper_closed != following.lower_closed
        assert row.law != following.law
    (row,) = (row for row in rows if process.tau in row)
    assert row.law == process.limit(method="enumeration").law
