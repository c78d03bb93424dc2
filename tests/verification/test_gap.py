"""The reduction as a claim."""

from fractions import Fraction as F

import pytest

import exactepi
from exactepi import Process
from exactepi.theory import gap


def verdict_over_ranges():
    (check,) = (check for check in exactepi.table(n=3, a="1/2", prove=True).checks if check.claim == gap.NAME)
    return check.verdict


@pytest.fixture
def misstated(monkeypatch):
    """As if the last one to have not moved needed two lucky draws, like the others."""
    weights = gap.weights

    def wrong(n, early=0):
        (unmoved, divisor), first_mover = weights(n, early)
        return ([*unmoved[:-1], 1], divisor), first_mover

    monkeypatch.setattr(gap, "weights", wrong)


@pytest.mark.parametrize(
    ("n", "a", "tau"), [(3, "1/2", "0.32"), (5, "0.2", "0.1"), (5, "0.2", "0.22"), (9, "0.6", "0.12")]
)
def test_it_holds(n, a, tau):
    report = exactepi.verify(Process(n=n, a=a, tau=tau))
    assert report.verdicts[gap.NAME] == "holds"
    assert report.law.exact


def test_a_wrong_statement_fails_and_the_law_is_enumerations(misstated):
    report = exactepi.verify(Process(n=4, a="1/2", tau="0.3"))
    assert report.verdicts[gap.NAME] == "fails"
    assert report.law[3] == F(11, 96)
    assert verdict_over_ranges() == "fails"


def test_it_is_judged_over_whole_ranges():
    assert verdict_over_ranges() == "holds"


def test_where_enumeration_cannot_judge_it_gives_the_law_and_no_verdict():
    report = exactepi.verify(Process(n=200, a="3/10", tau="33/7960"))
    assert set(report.verdicts.values()) == {"holds"}
    assert gap.NAME not in report.verdicts
    assert report.shortfall is None
    assert report.law[199].width < F(1, 10**5)
    assert any("too rough" in note for note in report.notes)


def test_outside_the_gap_it_is_not_mentioned():
    assert gap.NAME not in exactepi.verify(Process(n=4, a="1/2", tau="1/3")).verdicts
