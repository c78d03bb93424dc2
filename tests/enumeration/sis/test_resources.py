"""Threads, memory and time."""

import itertools
import re
import threading
from fractions import Fraction as F

import pytest
from sis_reference import task_of
from threadpoolctl import threadpool_info, threadpool_limits

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis import budgeted_pairs
from enumeration.sis.chain import lifting, lumped, methods, threads
from enumeration.sis.chain.operator import Operator
from exactepi import BudgetError, SISGame, network

COSTS = {"beta": "0.2", "delta": "0.2", "c1": "0.24", "c2": "0.3"}


def blas_threads():
    return [
        pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas" and "numpy" in pool["filepath"]
    ]


def test_blas_has_one_thread_while_any_solver_runs_and_its_own_afterwards(monkeypatch):
    seen, real = [], lifting.invert
    monkeypatch.setattr(lifting, "invert", lambda *arguments: (seen.extend(blas_threads()), real(*arguments)))
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        with threads.one_blas_thread:
            lifting.lifted_values(task_of(SISGame("path:3", **COSTS)), Budget())
            seen += blas_threads()
        assert seen == [1, 1] * len(before)
        assert blas_threads() == before


def test_a_worker_that_is_given_one_thread_starts_no_more(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert threads.cores() == 1


def test_many_cores_do_not_turn_away_work_that_fits(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 64)
    task, vector = task_of(SISGame("path:10", **COSTS)), 8 * 2**10
    operator = Operator(task, 20, Budget(memory=50 * vector))
    assert 1 < operator.threads < 10
    assert operator.spare_vectors > 0
    assert Operator(task, 20, Budget()).threads == 64
    with pytest.raises(OutOfBudget, match="out of memory"):
        Operator(task, 20, Budget(memory=24 * vector))


def test_an_exact_solve_that_runs_out_of_time_leaves_an_enclosure(monkeypatch):
    def too_slow(_, budget):
        monkeypatch.setattr(budget, "check", Budget(0).check)
        budget.check()

    monkeypatch.setattr(lifting, "lifted_values", too_slow)
    found = SISGame("scale-free:12,2", **COSTS).eradication(timeout=100)
    assert found.method == "enclosure"
    assert not found.shortfall
    assert "the exact method was stopped (out of time" in found.notes[0]


@pytest.mark.parametrize(
    ("people", "options", "note"),
    [
        (12, {"timeout": 5}, r"exact answer would take about \d+ s, which is over half of the 5 s allowed"),
        (15, {"tolerance": "0.1"}, "15 connected people with so little symmetry are too many for an exact answer"),
        (12, {"method": "enclosure"}, "^$"),
        (5, {}, "^$"),
    ],
)
def test_an_enclosure_that_was_not_asked_for_says_why(people, options, note):
    found = SISGame(network(f"scale-free:{people},2", seed=1), **COSTS).eradication(**options)
    assert re.search(note, " ".join(found.notes))


def test_eight_people_with_no_symmetry_are_solved_by_lifting(monkeypatch):
    game = SISGame(network("scale-free:8,2", seed=1), infected="all", **COSTS)
    monkeypatch.setattr(lumped, "exact_values", lambda *_: pytest.fail("solved by elimination"))
    found = game.eradication()
    assert found.method == "exact"
    assert found.expected_time in game.eradication(method="enclosure").expected_time


def test_threads_give_results_in_order_and_stop_with_the_budget():
    assert list(threads.in_order(lambda k, _: k * k, range(20), 3, Budget())) == [k * k for k in range(20)]

    def endless(_, budget):
        while not threading.Event().wait(0.005):
            budget.check()

    with pytest.raises(OutOfBudget, match="out of time"):
        list(threads.in_order(endless, range(2), 2, Budget(0.01)))


@pytest.mark.parametrize(
    "call",
    [
        lambda game, **limit: game.equilibrium(**limit),
        lambda game, **limit: game.anarchy(**limit),
        lambda game, **limit: game.reproduction(**limit),
        lambda game, **limit: game.eradication(**limit),
        lambda game, **limit: game.burden(**limit),
        lambda game, **limit: game.after(2, **limit),
        lambda game, **limit: game.empathy(**limit),
        lambda game, **limit: game.simulate(2, **limit),
        lambda game, **limit: game.export(**limit),
    ],
)
def test_no_command_lists_millions_of_pairs_after_its_time_is_up(call, monkeypatch):
    listed, real = itertools.count(), budgeted_pairs.combinations
    monkeypatch.setattr(budgeted_pairs, "combinations", lambda *of: itertools.compress(real(*of), listed))
    next(listed)  # Every later count is true, so `compress` drops no pair.
    with pytest.raises(BudgetError, match="out of time"):
        call(SISGame("complete:3000", **COSTS), timeout="1e-9")
    assert next(listed) < 100_000


def test_a_long_law_is_made_within_the_budget_and_its_tail_stays_short(monkeypatch):
    game = SISGame("path:2", beta=0, delta="0.999", c1=0, c2=0)
    law = game.eradication(400, method="enclosure", tolerance="1e-20").law
    assert F(999, 1000**400) in law[400]
    assert law[400].upper.denominator < 10**400

    def with_time_up(task, steps, request):
        found = real(task, steps, request)
        monkeypatch.setattr(request.budget, "check", Budget(0).check)
        return found

    real = methods.time_law
    monkeypatch.setattr(methods, "time_law", with_time_up)
    monkeypatch.setattr(methods, "values_or_infinite", lambda *_: pytest.fail("the law was made after the time was up"))
    with pytest.raises(BudgetError, match="out of time"):
        game.eradication(400)


def test_the_sums_over_a_large_power_law_heed_the_budget(monkeypatch):
    monkeypatch.setattr(Budget, "check_setup", Budget.check)
    with pytest.raises(BudgetError, match="out of time"):
        SISGame(n=10**6, power_law="2.5", **COSTS).bounds(timeout="1e-9")
