"""The stage game, against brute force over all profiles."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import holds
from sis_reference import unequal_games

from enumeration.budget import Budget, Cause, OutOfBudget
from enumeration.sis import rules
from enumeration.sis.stage import elimination as stage
from enumeration.sis.stage import equilibria
from enumeration.sis.stage import kernel as stage_kernel
from enumeration.sis.stage.elimination import limits
from exactepi import BudgetError, SISGame
from exactepi.sis.stage import initial_stage
from exactepi.testing import games
from exactepi.values.quantities import span

any_game = st.one_of(games(ties=True, max_n=7), games(max_n=7), unequal_games(4, 7))
fewer = settings(max_examples=settings().max_examples // 2)


def brute_force(game):
    plain, sick = game._setup.game(), game._setup.infected
    profiles = list(rules.subsets(range(plain.n)))
    stable = [
        social
        for social in profiles
        if all(
            rules.payoff(plain, sick, social, i) >= rules.payoff(plain, sick, social ^ {i}, i) for i in range(plain.n)
        )
    ]
    return {social: rules.welfare(plain, sick, social) for social in profiles}, stable


def indices(labels):
    return frozenset(label - 1 for label in labels)


@given(any_game)
def test_the_strategy_played_and_all_equilibria(game):
    plain, sick, result = game._setup.game(), game._setup.infected, game.equilibrium(all=True)
    welfare, stable = brute_force(game)
    assert indices(result.social) == rules.played(plain, sick)
    assert indices(result.social) in stable
    assert result.welfare == welfare[indices(result.social)] == sum(result.payoffs.values())
    assert list(result.payoffs.values()) == [
        rules.payoff(plain, sick, indices(result.social), i) for i in range(plain.n)
    ]
    assert len(result.equilibria) == len(stable)
    assert {indices(e.social): e.welfare for e in result.equilibria} == {social: welfare[social] for social in stable}
    assert stable == [social for social in welfare if rules.is_equilibrium(plain, sick, social)]


@given(any_game)
def test_each_round_takes_exactly_those_whose_choice_the_earlier_rounds_settle(game):
    plain, sick, result = game._setup.game(), game._setup.infected, game.equilibrium()
    social, isolated = set(), set()
    for found in [*((r.action, indices(r.people)) for r in result.rounds), None]:
        action = found[0] if found else ("socialise", "isolate")[len(result.rounds) % 2]
        free = {i: set(rules.rivals(plain, sick, i)) for i in set(range(plain.n)) - social - isolated}
        if action == "socialise":
            new = {i for i, others in free.items() if rules.gain(plain, sick, i, len(others - isolated)) > 0}
            social |= new
        else:
            new = {i for i, others in free.items() if rules.gain(plain, sick, i, len(others & social)) < 0}
            isolated |= new
        assert new == (found[1] if found else set())
    assert indices(result.undecided) == set(range(plain.n)) - social - isolated


@given(any_game)
def test_the_optimum_and_the_prices(game):
    (welfare, stable), result = brute_force(game), game.anarchy()
    assert result.optimum == max(welfare.values()) == welfare[indices(result.optimal_social)]
    assert result.price_of_anarchy == min(map(welfare.get, stable)) / result.optimum
    assert result.price_of_stability == max(map(welfare.get, stable)) / result.optimum


def test_people_with_the_same_undecided_rivals_are_twins_only_if_the_decided_treat_them_alike():
    # 1 and 2 are healthy, and meet the same sick hubs. Each may have a sick friend of their own, who always goes out.
    for hubs, c2, *friends in product([1, 2], [1, "1/2"], *[[None, 0, "1/4"]] * 2):
        graph, empathy = nx.Graph(product([1, 2], range(3, 3 + hubs))), dict.fromkeys(range(1, 3 + hubs), c2)
        for twin, cost in enumerate(friends, 1):
            if cost is not None:
                graph.add_edge(twin, len(graph) + 1)
                empathy[len(graph)] = cost
        game = SISGame(graph, c1="1/2", c2=empathy, infected=range(3, len(graph) + 1))
        (welfare, stable), result = brute_force(game), game.anarchy()
        assert (result.worst, result.best) == (min(map(welfare.get, stable)), max(map(welfare.get, stable)))


@fewer
@given(any_game)
def test_with_no_time_to_search_the_bounds_still_hold(game):
    welfare, stable = brute_force(game)
    found = equilibria.extremes(*initial_stage(game._setup, Budget()), Budget(0))
    assert found.worst[0] <= min(map(welfare.get, stable)) <= found.worst[1]
    assert found.best[0] <= max(map(welfare.get, stable)) <= found.best[1]
    for rule in "sick-isolate", "healthy-isolate":
        played = rules.played(replace(game._setup.game(), undecided=rule), game._setup.infected)
        assert found.worst[1] <= welfare[played] <= found.best[0]


@given(st.one_of(games(ties=True, max_n=6), games(max_n=6), unequal_games(4, 6)))
def test_the_compiled_play_in_every_state(game):
    plain = game._setup.game()
    table, crowd = np.zeros((2**plain.n, plain.n), np.uint8), stage_kernel.crowd_of(plain.n)
    graph, tastes = stage_kernel.graph_of(plain.n, plain.pairs), stage_kernel.tastes_of(plain.n, limits(plain))
    stage_kernel.tabulate(graph, tastes, crowd, np.zeros(plain.n), 0, table, np.zeros(len(table)))
    for sick in rules.subsets(range(plain.n)):
        social = rules.played(plain, sick)
        wanted = [len(social & set(rules.rivals(plain, sick, i))) * (i in social - sick) for i in range(plain.n)]
        assert table[sum(1 << i for i in sick)].tolist() == wanted


@pytest.mark.parametrize(
    ("rule", "c1", "social"),
    [("sick-isolate", 3, (2, 3, 4)), ("healthy-isolate", 2, (1,)), ("by-cost", 3, (1,)), ("by-cost", 2, (2, 3, 4))],
)
def test_the_three_rules_for_the_undecided(rule, c1, social):
    assert SISGame("star:4", c1=c1, c2=2, undecided=rule).equilibrium().social == social


def test_a_large_network_plays_the_literal_strategy(monkeypatch):
    monkeypatch.setattr(stage, "SORTED_EDGES", 1000)
    game = SISGame("scale-free:700,3", c1="1/3", c2="1/2", infected=list(range(1, 700, 2)))
    assert game.network.edges > stage.SORTED_EDGES
    assert indices(game.equilibrium().social) == rules.played(game._setup.game(), game._setup.infected)


def test_a_tie_is_decided_exactly():
    at_tie, short = (SISGame("star:11", c1=0, c2=c2).equilibrium() for c2 in (0.1, F(1, 10) - F(1, 10**30)))
    assert (at_tie.undecided, short.undecided) == ((1,), ())


def test_payoffs_of_any_profile():
    assert SISGame("path:3", c1="0.9", c2="0.2").payoffs([1, 2]) == {1: F(4, 5), 2: F(1, 10), 3: 0}


def test_twins_keep_a_tied_star_small_for_the_prices_but_not_for_listing():
    game = SISGame("star:60", c1=1, c2="0.001")
    assert game.anarchy().price_of_stability == F(1, 59)
    with pytest.raises(BudgetError, match="equilibria to list"):
        game.equilibrium(all=True)


def test_a_search_too_large_is_enclosed(monkeypatch):
    def run_out(*_, **__):
        raise OutOfBudget("out of time", Cause.TIME)

    monkeypatch.setattr(equilibria, "_solutions", run_out)
    game = SISGame(nx.random_regular_graph(4, 100, seed=1), c1="1/2", c2="1/2", infected=list(range(50)))
    result = game.anarchy()
    assert "a larger --timeout" in result.shortfall
    assert not holds(result.worst, game.equilibrium().welfare + 1)
    assert span(result.price_of_anarchy)[1] <= span(result.price_of_stability)[0]
