"""The judge."""

from fractions import Fraction as F

import pytest

import exactepi
from enumeration.budget import OutOfBudget
from exactepi import Claim, Enclosure, Process, SISGame, verify
from exactepi.results.report import Check, gravest
from exactepi.theory.properties import PrintedStatement
from exactepi.verification.verdicts import attempted, compare, equality, judge, unfinished


def between(lower, upper):
    return Enclosure(F(lower), F(upper))


@pytest.mark.parametrize(
    ("claimed", "found", "tolerance", "verdict"),
    [
        ("1/2", F(1, 2), 0, "holds"),
        ("1/2", F(1, 2) + F(1, 10**40), 1, "fails"),
        ("1/2", between("0.5", "0.51"), "0.01", "holds"),
        ("1/2", between("0.49", "0.5"), "0.009", "undecided"),
        ("1/2", between("0.501", "1"), 1, "fails"),
        ("1/2", between("0.3", "0.54"), 1, "holds"),
        ("1/2", between("0.3", "0.55"), 1, "undecided"),
        ("1/1000", between(0, "0.01"), "0.01", "undecided"),
        (1, between(0, 1), 1, "undecided"),
        (0, between(0, 1), 1, "undecided"),
        (0, between(0, "0.5"), 1, "undecided"),
        (0, between(0, "0.4"), 1, "holds"),
        (100, between(100, 101), "0.01", "holds"),
    ],
)
def test_when_an_enclosure_confirms_a_value(claimed, found, tolerance, verdict):
    check = judge("x", "", [equality("p", F(claimed), found, F(tolerance))], F(tolerance))
    assert check.verdict == verdict
    assert (check.note is not None) == (verdict == "holds" and isinstance(found, Enclosure))


@pytest.mark.parametrize(
    ("relation", "agrees", "slack"),
    [("<=", True, (0, 1)), ("<", None, (0, 1)), (">", False, (-1, 0)), (">=", None, (-1, 0)), ("!=", None, None)],
)
def test_no_tolerance_helps_an_inequality(relation, agrees, slack):
    row = compare("p", between(9, 10), relation, F(10), F(1))
    assert (row.agrees, row.slack) == (agrees, slack and between(*slack))
    assert judge("x", "", [row], F(1)).note is None


@pytest.mark.parametrize(
    ("found", "verdict"),
    [
        (F(51, 100), "erratum"),
        (between("0.505", "0.51"), "erratum"),
        (between("0.5", "0.51"), "undecided"),
        (between("0.505", "0.9"), "undecided"),
        (F(1, 2), "fails"),
        (F(1, 4), "fails"),
    ],
)
def test_a_corrected_value_never_holds(found, verdict):
    rows = [equality("p", F(1, 2), found, F(1, 10), F(51, 100)), equality("q", F(1), F(1), F(1, 10), F(1))]
    assert judge("x", "", rows, F(1, 10), "why").verdict == verdict


def test_no_tolerance_excuses_the_bounds_of_a_statement():
    assert equality("p", between("0.999999", 1), F(1), F(1, 10)).agrees is None


def test_only_a_claim_that_was_not_reached_is_a_shortfall():
    def work():
        raise OutOfBudget("out of time")

    assert unfinished(attempted([PrintedStatement("x", "", "")], work)) == "x was not reached; try a larger --timeout"
    assert unfinished([Check("x", "undecided", "", (), "Not reached by this method.")]) is None


def test_no_evidence_is_no_verdict():
    assert judge("x", "", [], F(1)).verdict == "undecided"
    assert gravest(["holds", "erratum", "undecided"]) == "undecided"


@pytest.fixture
def unhurried(monkeypatch):
    """A search still ends at its timeout, but the work before and after it has all the time that it needs."""
    monkeypatch.setattr("enumeration.budget.SETUP_SECONDS", 1e9)
    monkeypatch.setattr("enumeration.budget.OVERTIME_SHARE", 1e9)


@pytest.mark.usefixtures("unhurried")
def test_a_run_that_found_nothing_is_undecided_whatever_the_tolerance(cli):
    run = cli("verify -n 3000 -a 1/2 --tau 1/2999 --tolerance 1 --timeout 1e-6 --as-published --format json")
    verdicts = {check["claim"]: check["verdict"] for check in run.result["checks"]}
    assert (verdicts["karmakar/theorem-7"], verdicts["karmakar/theorem-8"], run.status) == ("undecided", "undecided", 3)


@pytest.fixture
def nothing_found(monkeypatch):
    """Every search ends at once, with all its mass undecided."""
    from enumeration.process.states.explored import Explored
    from exactepi.process import limits

    for engine in ("limit_law", "dying_out"):
        monkeypatch.setattr(limits, engine, lambda *_: Explored({}, F(1)))


@pytest.mark.usefixtures("nothing_found")
def test_nor_is_extinction_or_a_users_claim():
    report = verify(Process(n=4, a=0, tau="0.3", recovery=3), tolerance=1)
    assert set(report.verdicts.values()) == {"undecided"}
    claims = [Claim("law", law={4: 1}), Claim("P", claim="P(2) = 0"), Claim("mean", claim="mean = 4")]
    assert set(verify(Process(n=4, a=0, tau="0.3"), claims=claims, tolerance=1).verdicts.values()) == {"undecided"}


def test_nor_is_an_example_of_the_game(monkeypatch):
    from dataclasses import replace

    from exactepi.sis import stage

    real = stage.anarchy
    monkeypatch.setattr(stage, "anarchy", lambda *given: replace(real(*given), price_of_anarchy=between(0, 1)))
    report = verify(SISGame("star:4", beta=0, delta=1, c1=2, c2=2), tolerance=1)
    assert report.verdicts["eksin/example-1"] == "undecided"


@pytest.mark.usefixtures("unhurried")
def test_nor_is_a_table_that_was_not_proved():
    table = exactepi.table(n=12, a="1/2", prove=True, tolerance=1, timeout="1e-6")
    verdicts = {check.claim: check.verdict for check in table.checks}
    assert verdicts["karmakar/theorem-7"] == "undecided"
    assert all(row.verdict in (None, "undecided") for row in table.rows if row.law is None)
