"""The burden of an outbreak, by every method, against the literal rules."""

import math
from fractions import Fraction as F

import networkx as nx
import pytest
import sis_reference as reference
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import holds, overlap
from sis_reference import task_of, unequal_games

import exactepi
from enumeration.budget import Budget
from enumeration.sis import rules
from enumeration.sis.chain import enclosed_burden, equations, lumped
from enumeration.sis.chain.answers import is_within
from enumeration.sis.chain.lifting import lifted_values
from enumeration.sis.chain.operator import Operator
from enumeration.sis.chain.persistence import might_last
from exactepi import InputError, SISGame
from exactepi.testing import games

TOTALS = "expected_time", "sick_steps", "infections", "isolated_steps", "welfare_lost"
TOLERANCE = F(1, 10**9)
fewer = settings(max_examples=settings().max_examples // 2)


def sums_of(result):
    values = [*(getattr(result, name) for name in TOTALS), *result.sick_steps_by_person.values()]
    return [math.inf if isinstance(value, exactepi.Formula) else value for value in values]


def encloses(found, exact):
    return all(bounds.lower <= true <= bounds.upper for bounds, (true, _) in zip(found, exact, strict=True))


@fewer
@given(st.one_of(games(max_n=4), games(ties=True, max_n=4), unequal_games(3, 4), unequal_games(4, 5)))
def test_every_method_gives_the_literal_burden(game):
    true, result = reference.burden(game), game.burden()
    assert sums_of(result) == true
    task = task_of(game, burden=True)
    if might_last(task):
        return
    assert result.mean_prevalence == true[1] / (game.network.nodes * true[0])
    exact = lumped.exact_values(task, Budget())
    assert lifted_values(task, Budget()) == exact
    assert encloses(lumped.enclosed_values(task, TOLERANCE, Budget()), exact)
    found = enclosed_burden.enclosed_burden(task, TOLERANCE, Budget())
    assert encloses(found, exact)
    assert all(is_within(bounds, F(1, 10**5)) for bounds in found)


@fewer
@given(
    st.lists(st.sampled_from(["11", "11", "11", "hh", "0h"]), min_size=3, max_size=5),
    st.sampled_from([0, "0.4", 2]),
    st.sampled_from([0, "0.6"]),
    st.data(),
)
def test_a_sum_is_infinite_just_when_it_is_earned_for_ever(people, c1, c2, data):
    beta, delta = ([F(1, 2) if rate == "h" else int(rate) for rate in column] for column in zip(*people, strict=True))
    infected = data.draw(st.sets(st.integers(1, len(people)), min_size=1))
    game = SISGame(f"path:{len(people)}", beta=beta, delta=delta, c1=c1, c2=c2, infected=infected)
    assert sums_of(game.burden()) == reference.burden(game)


def test_beside_an_endless_pair_the_other_sums_are_finite():
    # 1 and 2 pass it to and fro at no cost. 3 is immune, and 4 isolates until they heal.
    values = {"beta": [1, 1, 0, "1/2"], "delta": [1, 1, 1, "1/4"], "c1": 0, "c2": [0, 0, 0, 2]}
    found = SISGame("path:4", **values, infected=[1, 4]).burden()
    assert sums_of(found) == [math.inf, math.inf, math.inf, 4, 4, math.inf, math.inf, 0, 4]
    assert found.mean_prevalence is None
    with pytest.raises(InputError, match="may never end"):
        found.plot()


def test_with_nothing_random_a_large_network_is_followed_step_by_step():
    # A leaf infects the hub, who has too many healthy neighbours to go out.
    found = SISGame("star:3500", beta=1, delta=1, c1=0, c2="1/2", infected=2).burden()
    assert sums_of(found)[:8] == [2, 2, 1, 1, F(3, 2), 1, 1, 0]


def test_with_nobody_sick_nothing_is_lost():
    game = SISGame("path:3", beta="1/2", delta="1/2", c1=0, c2=0, infected=[])
    found = game.burden()
    assert sums_of(found) == sums_of(game.burden(method="sample")) == [0] * 8
    assert found.mean_prevalence is None


def test_people_who_play_alike_but_pay_differently_are_not_lumped():
    game = SISGame("star:4", beta="1/2", delta="1/2", c1=["0.1", "0.1", "0.2", "0.21"], c2=0, c0=[1, 1, 2, "2.1"])
    assert sums_of(game.burden()) == reference.burden(game)


@pytest.mark.parametrize("costs", [{"c0": "1e400", "c1": "1e399"}, {"c1": "1e400"}, {"c1": "1e-400"}])
def test_costs_beyond_the_range_of_floats_are_enclosed(costs):
    task = task_of(SISGame("path:3", **{"beta": "1/2", "delta": "1/2", "c2": 0} | costs), burden=True)
    assert encloses(enclosed_burden.enclosed_burden(task, TOLERANCE, Budget()), lumped.exact_values(task, Budget()))


@settings(max_examples=settings().max_examples // 4)
@given(unequal_games(2, 4), st.sampled_from([1.3, 0.7, 1.0001]), st.sampled_from([1.3, 0.7]))
def test_any_guess_at_the_visits_and_at_the_times_gives_true_bounds(game, visits_factor, time_factor):
    task, real = task_of(game, burden=True), equations.Equations._proposed
    if might_last(task):
        return

    def wrong(self, product, x, residual, _):
        return real(self, product, x, residual, lambda _: 0) * (visits_factor if self.transposed else time_factor)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(equations.Equations, "_proposed", wrong)
        found = enclosed_burden.enclosed_burden(task, F(1, 2), Budget())
    assert encloses(found, lumped.exact_values(task, Budget()))


@pytest.mark.parametrize("factor", [0.7, 1])
def test_the_rough_solves_bound_each_sum_from_every_state(factor, monkeypatch):
    values = {"beta": "1/2", "delta": ["1/2", "1/5", "1/3"], "c0": [1, 3, 2], "c1": "0.6", "c2": "0.7"}
    starts = [[i + 1 for i in sick] for sick in rules.subsets(range(3)) if sick]
    by_start = [reference.burden(SISGame("path:3", **values, infected=start)) for start in starts]
    real = equations.Equations._proposed
    monkeypatch.setattr(equations.Equations, "_proposed", lambda *given: real(*given[:4], lambda _: 0) * factor)
    task = task_of(SISGame("path:3", **values), burden=True)
    chain = Operator(task, 1, Budget())
    rewards, longest = enclosed_burden._Rewards(chain), enclosed_burden._longest_time(chain)
    assert longest >= max(sums[0] for sums in by_start)
    for k, column in enumerate([*range(5), *(5 + task.people[i] for (i,) in task.symmetry.orbits)]):
        greatest = enclosed_burden._greatest_sum(chain, rewards, k, longest, slack=F(1))
        assert greatest * rewards.units[k] >= max(sums[column] for sums in by_start)


def test_a_rare_cost_in_a_long_epidemic_gets_a_bound_of_its_own(monkeypatch):
    # The fifth person is seldom infected, and soon heals.
    values = {"beta": [*["0.5"] * 4, "1e-4"], "delta": [*["0.15"] * 4, "0.9"], "c1": 0, "c2": 0}
    task = task_of(SISGame("complete:5", **values), burden=True)
    found = enclosed_burden.enclosed_burden(task, TOLERANCE, Budget())
    assert encloses(found, lumped.exact_values(task, Budget()))
    assert all(is_within(bounds, TOLERANCE) for bounds in found)
    monkeypatch.setattr(enclosed_burden, "_greatest_sum", lambda *_: math.inf)
    assert not all(is_within(b, TOLERANCE) for b in enclosed_burden.enclosed_burden(task, TOLERANCE, Budget()))


def test_on_a_chain_large_enough_for_threads_each_infection_ends_in_one_healing():
    graph, delta = nx.barabasi_albert_graph(17, 1, seed=2), F(3, 5)
    beta = [F(k, 40) for k in reversed(range(17))]
    game = SISGame(graph, beta=beta, delta=delta, c1="0.4", c2="0.3", infected=[1, 2])
    found = game.burden(tolerance="1e-7")
    assert (found.method, found.shortfall) == ("enclosure", None)
    assert overlap(delta * found.sick_steps, found.infections + 2)
    assert overlap(sum(found.sick_steps_by_person.values()), found.sick_steps)
    assert overlap(game.eradication(tolerance="1e-7").expected_time, found.expected_time)


def test_values_that_were_computed_independently():
    graph = nx.Graph([(0, 2), (0, 3), (1, 4), (2, 3), (2, 4), (4, 5)])
    people = {
        "beta": [0.1, 0.3, 0.5, 0.5, 0.1, 0.1],
        "delta": [0.5, 0.2, 0.5, 0.5, 0.2, 0.5],
        "c0": [1, 2, 1, 2, 1, 2],
        "c1": [0, 0.4, 0, 0.5, 0.4, 0.4],
        "c2": [1, 0.25, 0.5, 1, 1, 1],
    }
    game = SISGame(graph, infected=1, **{name: dict(enumerate(values)) for name, values in people.items()})
    exact, enclosed = game.burden(), game.burden(method="enclosure")
    assert sums_of(exact)[:5] == [F(135, 22), F(155, 22), F(9, 22), F(45, 22), F(207, 44)]
    assert exact.mean_prevalence == F(31, 162)
    assert all(map(holds, sums_of(enclosed), sums_of(exact)))
    assert holds(enclosed.mean_prevalence, F(31, 162))


@settings(max_examples=settings().max_examples // 6)
@given(unequal_games(3, 4))
def test_estimates_follow_the_literal_sums_over_the_first_steps(game):
    found = game.burden(method="sample", steps=3, samples=4000)
    true = [0] * len(sums_of(found))
    for law in reference.sick_after(game, 2):
        for sick, p in law.items():
            true = [total + p * reward for total, reward in zip(true, reference.rewards(game, sick), strict=True)]
    assert all(map(reference.close, sums_of(found), true))
    assert reference.close(found.mean_prevalence, true[1] / true[0] / game.network.nodes)


def test_the_burden_is_sampled_from_the_runs_of_simulate_however_they_are_split(monkeypatch):
    game = SISGame("karate", beta="0.2", delta="0.6", c1="0.4", c2="0.3", infected=[5, 6])
    runs, found = (
        game.simulate(7, samples=1, seed=3, trajectory=True),
        game.burden(method="sample", steps=7, samples=1, seed=3),
    )
    steps = runs.trajectory[:-1]
    assert (found.expected_time.value, found.sick_steps.value) == (len(steps), sum(step.sick for step in steps))
    assert found.welfare_lost.value == pytest.approx(float(sum(34 - step.welfare for step in steps)))
    whole = game.burden(method="sample", steps=7, samples=90)
    unfinished = round(90 * (1 - game.simulate(7, samples=90).eradicated.value))
    assert f"after 7 steps, when {unfinished} of the 90 runs had not ended" in whole.notes[-1]
    monkeypatch.setattr("exactepi.sis.sampled_burden.BLOCK_COUNTS", 1000)
    assert game.burden(method="sample", steps=7, samples=90) == whole
