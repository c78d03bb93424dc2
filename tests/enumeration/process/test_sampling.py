"""The sampler, run by run against the literal rules, and in law against enumeration."""

import random
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import plausible, played, population

from enumeration.budget import Budget
from enumeration.process.rules import Population
from enumeration.process.sampling import runs as sampler
from enumeration.process.sampling.runs import samples
from enumeration.process.sampling.walk import drawn
from exactepi import Process
from exactepi.running.workers import Workers
from exactepi.testing import network_processes, processes
from exactepi.values import estimates
from exactepi.values.laws import OUTCOMES

cases = st.one_of(
    processes(boundary=True),
    processes(regime="gap"),
    network_processes(max_n=6),
    network_processes(max_n=6, recovery=True),
)


@given(cases, st.integers(0, 25), st.integers(0, 2**63 - 1))
def test_each_run_is_the_literal_run_of_its_ordering(process, epochs, seed):
    people, runs = population(process), range(3, 9)
    states = [played(people, [drawn(seed, run, t, people.n) for t in range(epochs)]) for run in runs]
    for actions in None, "float", "exact":
        (sample,) = samples(people, epochs, seed, runs, actions, Budget())
        assert sample.infected.tolist() == [[clock > 0 for clock in state.clocks] for state in states]
        for k, state in enumerate(states if actions else ()):
            wanted = (
                list(state.actions) if actions == "exact" else pytest.approx(list(map(float, state.actions)), abs=1e-11)
            )
            assert sample.actions[k].tolist() == wanted


@pytest.mark.parametrize("nudge", [0, F(1, 10**30), -F(1, 10**30)])
def test_a_difference_that_no_float_can_hold_decides_the_infection(nudge):
    process = Process(n=4, a=1, tau=F(1, 3) + nudge)
    assert (process.simulate(5, samples=200)[1].value == 1) == (nudge >= 0)


@pytest.mark.parametrize("nudge", [0, F(1, 10**30), -F(1, 10**30)])
def test_the_two_sums_of_the_complete_graph_screen_out_nobody_who_is_infected(nudge):
    rng = random.Random(1)
    for _ in range(20):
        n = rng.randint(3, 40)
        a = [F(rng.randint(1, 999), 1000) for _ in range(n)]
        first = drawn(
            0, 0, 0, n
        )  # It is infected, and moves to 1. Then everyone else sits at a tie, but for the nudge.
        total = sum(a) - a[first] + 1
        tau = [min(1, x / (total - x) + nudge) for x in a]
        (sample,) = samples(Population(a, tau, frozenset([first])), 1, 0, range(1), None, Budget())
        assert sample.infected.sum() == (n if nudge < 0 else 1)


def test_numbers_too_small_for_floats_are_still_exact():
    process = Process(n=3, a="1e-400", tau="1e-401")
    sampled, law = process.simulate(4, samples=2000), process.after(4)
    assert all(plausible(sampled[m], law[m], 2000) for m in (1, 2, 3))


@pytest.mark.parametrize("of", OUTCOMES)
@pytest.mark.parametrize(
    "process",
    [
        Process(n=5, a=0, tau="1/4"),
        Process(n=5, a="0.35", tau="0.0875"),
        Process("cycle:4", a="0.8", tau="0.4", recovery=2),
    ],
    ids=repr,
)
def test_frequencies_follow_the_exact_law(process, of):
    law, sampled = process.after(4, of), process.simulate(4, of, samples=1500, seed=1)
    assert set(sampled) <= set(law)
    totals = {entry.outcome: entry.probability for entry in law.law.entries}
    assert all(plausible(entry.probability, totals[entry.outcome], 1500) for entry in sampled.law.entries)
    assert all(plausible(sampled.infection[label], p, 1500) for label, p in law.infection.items())


def test_long_runs_reach_the_limit_actions():
    process = Process(n=5, a=0, tau="0.1")
    sampled = process.simulate(400, "action-sum", samples=5000)
    for total, p in process.limit("action-sum").items():
        assert plausible(sampled[F(round(total * 10**6), 10**6)], p, 5000)


def test_the_seed_alone_fixes_the_result(monkeypatch):
    process = Process("path:5", a="0.5", tau="0.3")
    once = process.simulate(30, "actions", samples=500, seed=7)
    assert once != process.simulate(30, "actions", samples=500, seed=8)
    monkeypatch.setattr(Workers, "shares", lambda _, runs: [range(7), range(7, runs)])
    assert once == process.simulate(30, "actions", samples=500, seed=7)


@pytest.mark.thorough
def test_other_processes_draw_the_same_runs():
    process = Process("path:5", a="uniform", tau="0.3")
    assert process.simulate(30, "actions", samples=500) == process.simulate(30, "actions", samples=500, jobs=2)


@pytest.mark.thorough
def test_intervals_cover_as_often_as_they_say():
    process = Process(n=4, a=0, tau="0.3")
    law = process.after(5)
    runs = [process.simulate(5, samples=100, seed=seed) for seed in range(200)]
    assert 182 <= sum(law[2] in run[2] for run in runs) < 200
    assert 182 <= sum(law.mean in run.mean for run in runs) < 200


def test_an_interval_is_never_empty():
    assert estimates.frequency(0, 10).upper == pytest.approx(0.3085, abs=1e-4)
    assert estimates.mean({3: 50}, 0, 10).lower < 3 < estimates.mean({3: 50}, 0, 10).upper
    assert (estimates.mean({3: 1}, 0, 10).lower, estimates.mean({3: 1}, 0, 10).upper) == (0, 10)


@pytest.mark.parametrize("nudge", [0, F(1, 10**9), -F(1, 10**9), -F(1, 10**15), -F(1, 10**30)])
@pytest.mark.parametrize("nudged", ["a", "tau"])
def test_ties_among_round_numbers_are_told_from_near_ties(nudged, nudge):
    values = {"a": F(1, 5), "tau": F(1, 10)}
    values[nudged] += nudge if nudged == "tau" else -nudge
    people = population(Process("cycle:5", **values))
    (sample,) = samples(people, 8, 0, range(12), None, Budget())
    states = [played(people, [drawn(0, run, t, people.n) for t in range(8)]) for run in range(12)]
    assert sample.infected.tolist() == [[clock > 0 for clock in state.clocks] for state in states]


def test_round_numbers_seldom_need_rationals(monkeypatch):
    replays, walk = [], sampler.walk
    monkeypatch.setattr(sampler, "walk", lambda *arguments: replays.append(1) or walk(*arguments))
    list(samples(population(Process("florentine", a="0.2", tau="0.1")), 1000, 0, range(500), None, Budget()))
    assert 0 < len(replays) < 40
