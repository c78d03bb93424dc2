"""The limit estimated from runs that go on until they are settled."""

from fractions import Fraction as F

import pytest
from reference import overlap, plausible

import exactepi
from enumeration.budget import Budget, OutOfBudget
from exactepi import BudgetError, Process
from exactepi.process import sampled_limits
from exactepi.values.laws import OUTCOMES

PATH = Process("path:4", a="0.5", tau="0.3", infected=[2])


@pytest.mark.parametrize("of", OUTCOMES)
@pytest.mark.parametrize("process", [PATH, Process(n=5, a="0.2", tau="0.22"), Process(n=5, a=0, tau="1/4")], ids=repr)
def test_frequencies_follow_the_exact_limit(process, of):
    law, sampled = process.limit(of), process.limit(of, method="sample", samples=2000)
    assert (sampled.method, sampled.notes, sampled.shortfall) == ("sampling", (), None)
    totals = {entry.outcome: entry.probability for entry in law.law.entries}
    assert all(plausible(entry.probability, totals[entry.outcome], 2000) for entry in sampled.law.entries)
    assert all(plausible(sampled.infection[label], p, 2000) for label, p in law.infection.items())
    assert law.mean is None or abs(sampled.mean.value - law.mean) < 0.15


def test_with_recovery_every_run_ends_with_nobody_infected():
    sampled = Process("cycle:4", a="0.8", tau="0.3", recovery=3).limit(method="sample", samples=200)
    assert (list(sampled), sampled[0].value, sampled.infection[1].value) == ([0], 1, 0)


def test_a_result_repeats_and_checks(tmp_path):
    once = PATH.limit("set", method="sample", samples=300, seed=7)
    assert once != PATH.limit("set", method="sample", samples=300, seed=8)
    once.save(tmp_path / "limit.json")
    assert exactepi.load(tmp_path / "limit.json") == once
    assert exactepi.check(once).checks[0].verdict == "holds"


def test_sharing_out_the_runs_changes_nothing(monkeypatch):
    once = PATH.limit(method="sample", samples=300)
    monkeypatch.setattr(sampled_limits.Workers, "shares", lambda _, runs: [range(7), range(7, runs)])
    assert PATH.limit(method="sample", samples=300) == once


def test_runs_that_are_cut_short_widen_the_intervals(monkeypatch):
    monkeypatch.setattr(sampled_limits, "epochs_allowed", lambda _: 4)
    law, sampled = PATH.limit(), PATH.limit(method="sample", samples=5000)
    assert "did not settle" in sampled.notes[0]
    # The runs that settle early are no fair sample.
    assert not all(plausible(sampled[m], p, 5000) for m, p in law.items())
    assert all(p in sampled[m] for m, p in law.items())
    assert law.mean in sampled.mean
    assert all(p in sampled.infection[label] for label, p in law.infection.items())


def test_if_no_run_settles_there_is_no_estimate(monkeypatch):
    monkeypatch.setattr(sampled_limits, "epochs_allowed", lambda _: 0)
    with pytest.raises(BudgetError, match="no run settled"):
        PATH.limit(method="sample", samples=10)


def test_at_the_timeout_the_runs_begun_are_used():
    sampled = PATH.limit(method="sample", samples=10**9, timeout="0.2")
    assert "out of time" in sampled.shortfall
    assert "runs were begun" in sampled.notes[0]
    assert abs(sampled.mean.value - PATH.limit().mean) < 0.1


def test_wide_bounds_get_an_estimate_beside_them(tmp_path):
    result = Process("florentine", a="0.2", tau="0.1").limit(timeout="0.1", samples=500)
    assert result.estimate.runs == 500
    assert overlap(result.estimate.mean, result.mean)
    assert "estimated mean" in result.render()
    assert "not proved" in result.notes[0]
    result.save(tmp_path / "limit.json")
    assert exactepi.load(tmp_path / "limit.json") == result


def test_bounds_within_the_tolerance_get_none():
    assert Process(n=5, a="0.2", tau="0.08").limit(method="enumeration", tolerance=F(1, 10)).estimate is None


@pytest.mark.parametrize("given", [{"network": "cycle:50"}, {"n": 50, "a": [F(k, 50) for k in range(50)]}])
def test_building_the_population_heeds_the_budget(given):
    class Spent(Budget):
        def check_setup(self):
            raise OutOfBudget("spent")

    with pytest.raises(OutOfBudget):
        Process(**{"a": 1, "tau": "0.3"} | given)._setup.lumped(Spent())
