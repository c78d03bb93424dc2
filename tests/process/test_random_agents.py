"""Agents who draw their action or immunity afresh for each run."""

import random
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import settings
from reference import plausible, played
from scipy.stats import kstest

import exactepi
from enumeration.budget import Budget
from enumeration.process.sampling.parameters import ACTIONS, IMMUNITIES, AgentValues, shares
from enumeration.process.sampling.runs import samples
from enumeration.process.sampling.walk import drawn
from enumeration.rationals import fraction
from exactepi import InputError, Process

HAIR = F(1, 10**18)
# The last two are so narrow that floats cannot tell the draws apart, nor from a tie.
A = [0, "1/2", 1, "uniform", "uniform:0.9:1", "uniform:0:1e-70", f"uniform:{1 - HAIR}:1"]
TAU = [
    "1/4",
    "uniform",
    "uniform:0:0.3",
    "uniform:0:1e-320",
    f"uniform:{F(1, 4) - HAIR}:{F(1, 4) + HAIR}",
]


def literal_run(setup, seed, run, epochs):
    """The state that the literal rules reach, from the values that this run draws."""
    values = {}
    for name, purpose in ("a", ACTIONS), ("tau", IMMUNITIES):
        values[name], uniform = list(getattr(setup, name)), getattr(setup.random, name)
        (us,) = shares(seed, np.array([run]), purpose, setup.n)
        for i in uniform.agents if uniform else ():
            values[name][i] = uniform.lower + (uniform.upper - uniform.lower) * F(us[i])
    return played(replace(setup.population, **values), [drawn(seed, run, t, setup.n) for t in range(epochs)])


@pytest.mark.parametrize("tau", TAU, ids=range(len(TAU)))
def test_each_run_is_the_literal_run_of_its_draws(tau):
    rng = random.Random(tau)
    for a in A * max(1, settings().max_examples // 100):
        for network in "complete:5", rng.choice(["complete:9", "star:5", "cycle:6", "scale-free:7,2"]):
            own = rng.choice([None, None, {"a": {2: "1/4"}, "tau": {2: "1/4", 3: 1}}])
            setup = Process(network, a=a, tau=tau, agents=own, recovery=rng.choice([None, None, 3]))._given
            seed, epochs, runs = rng.randrange(2**63), rng.randint(1, 12), range(2, 5)
            states = [literal_run(setup, seed, run, epochs) for run in runs]
            for actions in None, "float":
                (block,) = samples(setup.population, epochs, seed, runs, actions, Budget(), setup.random)
                assert block.infected.tolist() == [[clock > 0 for clock in state.clocks] for state in states]
            assert np.allclose(block.actions, [list(map(float, state.actions)) for state in states], 0, 1e-11)


@pytest.mark.parametrize(
    ("n", "a", "tau"),
    [
        (2, f"uniform:{F(1, 4) - HAIR}:{F(1, 4) + HAIR}", "1/4"),
        (5, 1, f"uniform:{F(1, 4) - HAIR}:1/4"),
        (2, "uniform:0:1e-400", "uniform:0:1e-400"),
    ],
    ids=["a at tau", "just below a round tie", "too small for floats"],
)
def test_draws_that_no_float_tells_apart_decide_the_infection(n, a, tau):
    setup = Process(n=n, a=a, tau=tau)._given
    expected = [[clock > 0 for clock in literal_run(setup, 0, run, 1).clocks] for run in range(20)]
    assert max(map(sum, expected)) > 1
    (block,) = samples(setup.population, 1, 0, range(20), None, Budget(), setup.random)
    assert block.infected.tolist() == expected


def test_the_draws_are_uniform_and_independent():
    actions, immunities = (shares(1, np.arange(2000), purpose, 3) for purpose in (ACTIONS, IMMUNITIES))
    assert kstest(immunities.ravel(), "uniform").pvalue > 1e-3
    movers = [drawn(1, run, 0, 3) for run in range(2000)]
    correlations = np.corrcoef([*actions.T, *immunities.T, np.roll(immunities[:, 0], 1), movers])
    assert abs(correlations - np.eye(8)).max() < 0.1


def test_a_drawn_immunity_is_never_zero():
    setup = Process(n=2, a=1, tau="uniform:0:1/3")._given
    assert 0 < fraction(AgentValues(setup.tau, setup.random.tau, 0, IMMUNITIES).smallest()) < 1e-15


@pytest.mark.parametrize(
    ("a", "tau", "chance"),
    [("1/2", "uniform", F(1, 4)), ("uniform", "1/4", F(3, 8)), ("uniform:0.5:1", "uniform:0.25:0.75", F(7, 16))],
)
def test_two_agents_follow_the_law_worked_out_by_hand(a, tau, chance):
    # The exposure is 1. So agent 2 is infected just if agent 1 moves first, and a > τ.
    process = Process(n=2, a=a, tau=tau)
    assert plausible(process.limit(method="sample", samples=4000)[2], chance, 4000)
    assert plausible(process.simulate(1, samples=4000)[2], chance, 4000)


def test_agents_with_values_of_their_own_keep_them_and_stand_apart():
    result = Process(n=4, a=1, tau="uniform", agents={"tau": {4: 1}}).limit("set", method="sample", samples=300)
    assert result.infection[4].value == 0
    assert result.law.interchangeable == ((2, 3),)


def test_limiting_actions_are_given_unless_tau_is_random():
    sampled = Process(n=3, a="uniform", tau="1/4").limit("action-sum", method="sample", samples=300)
    assert set(sampled) == {F(5, 3), F(9, 4), 3}
    with pytest.raises(InputError, match="`simulate --of actions` rounds"):
        Process(n=3, a=0, tau="uniform").limit("actions", method="sample")
    assert Process(n=3, a=0, tau="uniform").simulate(2, "actions", samples=5).input["decimals"] == 6


def test_results_repeat_and_are_saved_checked_and_swept(tmp_path):
    process = Process("path:4", a="Uniform:1/3:.50", tau="uniform", agents={"tau": {2: "0.1"}})
    once = process.simulate(6, samples=200)
    assert once.input["a"] == "uniform:1/3:0.5"
    assert eval(repr(process)).simulate(6, samples=200) == once
    assert process.simulate(6, samples=200, seed=1).law != once.law
    swept = exactepi.sweep("limit", {"tau": "uniform,uniform:0:0.1,0.3"}, n=4, a="uniform", method="sample", samples=50)
    assert [row.error for row in swept.rows] == [None] * 3
    for result in once, process.limit(method="sample", samples=200), swept:
        result.save(tmp_path / "saved.json")
        assert exactepi.load(tmp_path / "saved.json") == result
        assert [check.verdict for check in exactepi.check(tmp_path / "saved.json").checks] == ["holds"]


@pytest.mark.parametrize(
    "call",
    [
        Process.limit,
        Process.nash,
        Process.extinction,
        exactepi.verify,
        lambda process: process.after(2),
        lambda process: process.trace([1]),
        lambda process: process.tau,
        lambda _: exactepi.thresholds(n=3, a="uniform", tau="0.3"),
        lambda _: exactepi.table(n=3, a="uniform"),
    ],
)
def test_what_cannot_take_random_agents_says_what_can(call):
    with pytest.raises(InputError, match="`simulate` and `limit --method sample`"):
        call(Process(n=3, a=0, tau="uniform"))


@pytest.mark.parametrize(
    ("tau", "cause"),
    [("uniform:0.1", "LOWER:UPPER"), ("uniform:0:0", "below"), ("uniform:0:2", r"\[0, 1\]"), ("uniform:a:1", "number")],
)
def test_a_bad_range_is_refused(tau, cause):
    with pytest.raises(InputError, match=cause):
        Process(n=3, a=0, tau=tau)
