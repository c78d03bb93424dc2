"""The compiled sampler, against the exact chain and the literal rules."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import plausible
from sis_reference import close, step, unequal_games

from enumeration.budget import Budget
from enumeration.sis import coins, rules, sampling
from enumeration.sis.people import Rates
from exactepi import BudgetError, InputError, SISGame
from exactepi.sis import simulation
from exactepi.testing import games

any_game = st.one_of(games(ties=True), games(), unequal_games(3, 5))
SAMPLES = 20_000
TREES = {"network": "scale-free:30", "beta": "0.3", "delta": "0.2", "c1": "0.24", "c2": "0.2"}


@settings(max_examples=settings().max_examples // 3)
@given(any_game)
def test_estimates_follow_the_exact_values(game):
    found, laws = game.simulate(3, samples=SAMPLES), [game.after(t) for t in range(4)]
    assert plausible(found.eradicated, laws[3][0], SAMPLES)
    assert close(found.prevalence, laws[3].mean / game.network.nodes)
    assert close(found.mean_time, sum(1 - law[0] for law in laws[:3]))
    exact = game.reproduction()
    assert close(found.r0, exact.r0)
    assert close(found.r_star, exact.r_star)
    assert all(plausible(found.law[size], laws[3][size], SAMPLES) for size in range(game.network.nodes + 1))
    assert all(plausible(found.infection[label], risk, SAMPLES) for label, risk in laws[3].infection.items())
    start, *later = (moment.prevalence for moment in found.prevalence_over_time)
    assert start == laws[0].mean / game.network.nodes
    assert all(close(share, law.mean / game.network.nodes) for share, law in zip(later, laws[1:], strict=True))


@given(st.one_of(games(ties=True, max_n=8), games(max_n=8), unequal_games(4, 8)), st.integers(0, 100))
def test_a_trajectory_plays_the_literal_strategy_and_takes_only_possible_steps(game, seed):
    result, plain = game.simulate(12, samples=1, seed=seed, trajectory=True), game._setup.game()
    states = simulation.history(simulation.plan_of(game._setup, result.input), Budget())[1]
    allowed = game._setup.infected
    for moment, state in zip(result.trajectory, states, strict=True):
        sick, social = (frozenset(np.flatnonzero(flags).tolist()) for flags in state)
        assert sick <= allowed
        assert social == rules.played(plain, sick)
        assert (moment.sick, moment.social, moment.welfare) == (
            len(sick),
            len(social),
            rules.welfare(plain, sick, social),
        )
        allowed = sick | {j for i in sick & social for j in plain.neighbours[i] if j in social}
    assert result.mean_time.value == len(states) - 1


@given(st.fractions(0, 1, max_denominator=1000), st.fractions(F(1, 1000), 1, max_denominator=1000))
def test_thresholds_are_within_one_part_in_2_to_the_63(beta, delta):
    chances = [delta, *(1 - (1 - beta) ** k for k in range(31))]
    table = coins.coins_of(Rates(beta, delta), [30]).thresholds
    assert all(abs(int(t) - p * 2**63) <= 1 for t, p in zip(table, chances, strict=True))


@settings(max_examples=settings().max_examples // 6)
@given(unequal_games(3, 4))
def test_the_chance_of_ever_being_sick_follows_the_literal_rules(game):
    found = game.simulate(3, samples=SAMPLES).ever_infected
    for i, label in enumerate(game.network.labels):
        spared = [(game._setup.infected, 1)]
        for _ in range(3):
            spared = [(t, p * q) for sick, p in spared if i not in sick for t, q in step(game, sick).items()]
        assert plausible(found[label], 1 - sum(p for sick, p in spared if i not in sick), SAMPLES)


def test_a_chance_too_small_for_a_coin_stays_possible_and_is_noted():
    assert coins.thresholds(F(1, 10**30), 2) == [0, 1, 1]
    assert coins.thresholds(F(0), 2) == [0, 0, 0]
    game = SISGame("path:2", beta="1e-30", delta="0.2", c1=0, c2=0)
    found = game.simulate(1, samples=100)
    assert game.r0() in found.r0
    assert "beta below 2^-63" in found.notes[0]
    assert SISGame("path:2", beta=F(1, 2**63), delta=1, c1=0, c2=0).simulate(1, samples=1).notes == ()


def test_a_long_run_is_followed_at_evenly_spaced_steps_and_the_last():
    # The disease passes to and fro between the hub and the leaves.
    moments = SISGame("star:4", beta=1, delta=1, c1=0, c2=0).simulate(2002, samples=3).prevalence_over_time
    assert [moment.step for moment in moments] == [*range(0, 2002, 3), 2002]
    assert all(float(moment.prevalence) == (0.75 if moment.step % 2 else 0.25) for moment in moments)


def test_a_random_start_has_the_size_asked_for_and_is_uniform():
    game = SISGame("star:5", beta=1, delta=1, c1=0, c2=0)
    assert [game.simulate(0, samples=50, initial=x).prevalence.value for x in ("one", "40%", 1)] == [0.2, 0.4, 1]
    assert close(game.simulate(1, samples=SAMPLES, initial="one").prevalence, F(1, 5) * F(4, 5) + F(4, 5) * F(1, 5))


@pytest.mark.parametrize("fresh", [pytest.param(False, marks=pytest.mark.thorough), True])
def test_the_seed_alone_fixes_the_result(fresh):
    game = SISGame(**TREES)
    once = game.simulate(40, samples=300, seed=5, fresh=fresh, initial="0.2")
    assert once == game.simulate(40, samples=300, seed=5, fresh=fresh, initial="0.2", jobs=2)
    assert once.prevalence != game.simulate(40, samples=300, seed=6, fresh=fresh, initial="0.2").prevalence


def test_fresh_networks_average_over_the_trees():
    # With 4 nodes, a new node joins the hub of a path of 3 with chance 1/2.
    costs = {"beta": "0.5", "delta": "0.5", "c1": 0, "c2": "0.4"}
    true = (SISGame("star:4", **costs).r_star() + SISGame("path:4", **costs).r_star()) / 2
    assert close(SISGame("scale-free:4", **costs).simulate(0, samples=5000, fresh=True).r_star, true)
    with pytest.raises(InputError, match="scale-free"):
        SISGame("star:4", **costs).simulate(1, fresh=True)


def test_runs_that_have_not_begun_are_dropped_when_time_is_up(monkeypatch):
    def halted(_, function, *arguments):
        function(*arguments, np.ones(1, np.int32))

    monkeypatch.setattr(sampling, "interruptible", halted)
    game = SISGame(**TREES)
    plan = simulation.plan_of(game._setup, {"fresh": False, "steps": 1, "seed": 0, "timeout": 1})
    assert not simulation.tally(plan, range(5)).infections.any()


def test_one_endless_run_is_stopped():
    with pytest.raises(BudgetError, match="out of time"):
        SISGame("complete:300", beta="0.5", delta="0.01", c1=0, c2=0).simulate(10**7, samples=1, timeout="0.5")
