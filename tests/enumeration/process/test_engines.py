"""Lumping, merging and the certificate, against the literal rules."""

from fractions import Fraction as F
from itertools import permutations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import laws_of_states, marginal, outcome_of, played, population

from enumeration.process import rules
from enumeration.process.limit.first_moves import movers_before_first
from enumeration.process.literal import literal_law
from enumeration.process.states.lumping import Lump, View, lump, merged
from enumeration.twins import twin_classes
from exactepi import Process
from exactepi.testing import network_processes, orderings, processes
from exactepi.values.laws import OUTCOMES

any_process = st.one_of(
    processes(max_n=5),
    processes(regime="gap", max_n=4),
    network_processes(max_n=4),
    network_processes(max_n=4, recovery=True),
)


def test_a_mover_sits_on_the_threshold_and_is_not_infected():
    states = Process(n=3, a=1, tau="0.1").trace([2, 2, 3]).states
    assert [s.infected for s in states] == [(1,), (1, 3), (1, 3), (1, 3)]
    assert [s.actions[2] for s in states] == [1, F(1, 5), F(1, 10), F(1, 10)]
    assert states[2].actions[2] * states[2].exposures[2] == F(1, 10)


def test_nothing_cascades_within_an_epoch_but_an_idle_move_can_infect():
    states = Process("path:3", a=1, tau="0.4").trace([1, 1]).states
    assert [s.infected for s in states] == [(1,), (1, 2), (1, 2, 3)]
    assert states[1].actions == states[2].actions


def test_recovery_comes_kappa_epochs_after_infection_with_action_zero():
    states = Process("path:2", a=1, tau="0.4", recovery=2).trace([1, 1, 1]).states
    assert [s.infected for s in states] == [(1,), (1, 2), (2,), ()]
    assert (states[2].actions[1], states[3].actions[1], states[3].actions[2]) == (0, F(2, 5), 0)


@given(any_process, st.integers(0, 4))
def test_every_law_after_some_epochs_equals_the_literal_one(process, epochs):
    literal, labels = literal_law(population(process), epochs), process.network.labels
    for of in OUTCOMES:
        result = process.after(epochs, of)
        assert dict(result) == marginal(literal, outcome_of(of, labels))
        assert sum(entry.probability for entry in result.law.entries) == 1
        assert dict(process.after(epochs, of, expand=True)) == dict(result)
    assert result.infection == {x: sum(p for s, p in literal.items() if s.clocks[i]) for i, x in enumerate(labels)}
    assert result.mean == sum(sum(state.actions) * p for state, p in literal.items())


@given(st.one_of(network_processes(max_n=3), network_processes(max_n=3, recovery=True)))
def test_setting_settled_states_aside_changes_no_later_law(process):
    *_, last = laws_of_states(population(process), 8)
    assert dict(process.after(8, "set")) == marginal(last, outcome_of("set", process.network.labels))


@given(orderings(any_process), st.randoms(use_true_random=False))
def test_nobody_is_infected_after_a_settled_state(case, random):
    process, order = case
    people = population(process)
    classes, state = lump(people), played(people, [label - 1 for label in order])
    entries = [Lump(c, state.clocks[i], state.actions[i], 1) for c, group in enumerate(classes.members) for i in group]
    if View(classes, merged(entries)).settled():
        for _ in range(30):
            before, state = state, rules.epoch(people, state, random.randrange(people.n))
            assert state.infected <= before.infected


@given(processes(max_n=5))
def test_without_lumping_sets_of_one_size_are_equally_likely(process):
    *_, last = laws_of_states(population(process), 4)
    sets = marginal(last, lambda state: state.infected)
    for members, p in sets.items():
        for order in permutations(range(1, process.n)):
            assert sets[frozenset([0, *order][i] for i in members)] == p


@given(network_processes(max_n=6))
def test_twins_are_exactly_the_pairs_that_can_be_swapped(process):
    people = population(process)
    rows = [dict(people.neighbours(i)) for i in range(people.n)]
    home = {i: c for c, group in enumerate(twin_classes(rows, people.tau)) for i in group}
    for i, j in permutations(range(people.n), 2):
        alike = all(rows[i].get(k) == rows[j].get(k) for k in range(people.n) if k not in (i, j))
        assert (home[i] == home[j]) == (alike and people.tau[i] == people.tau[j])


@pytest.mark.parametrize("n", [2, 3, 6])
def test_first_moves_match_a_count_over_the_orders_of_first_appearance(n):
    orders = list(permutations(range(n)))
    assert movers_before_first(n) == marginal(dict.fromkeys(orders, F(1, len(orders))), lambda order: order.index(0))


@given(network_processes(max_n=6))
def test_the_nash_equilibrium_is_a_fixed_point_that_best_responses_approach(process):
    people, actions = population(process), tuple(process.nash().actions.values())
    clocks = rules.initial_state(people).clocks
    assert actions == tuple(rules.best_response(people, rules.State(clocks, actions), i) for i in range(people.n))
    for start in 0, 1:
        state = rules.State(clocks, tuple(F(1 if clock else start) for clock in clocks))
        for _ in range(4):
            state = rules.State(clocks, tuple(rules.best_response(people, state, i) for i in range(people.n)))
        assert all(x >= y if start else x <= y for x, y in zip(state.actions, actions, strict=True))


def test_a_large_nash_system_is_solved_exactly():
    graph = nx.gnm_random_graph(120, 500, seed=1)
    process = Process(graph, a=1, tau="0.05", infected=list(range(30)))
    actions = tuple(process.nash().actions.values())
    state = rules.State(rules.initial_state(population(process)).clocks, actions)
    assert sum(x < 1 for x in actions) > 60
    assert actions == tuple(rules.best_response(population(process), state, i) for i in range(120))


def test_only_ratios_of_weights_matter_and_labels_are_kept():
    laws = []
    for scale in 1, F(7, 1000):
        graph = nx.Graph()
        graph.add_weighted_edges_from([("x", (1, 2), 3 * scale), ((1, 2), 7, scale), (7, "x", 2 * scale)])
        graph.add_node("alone")
        laws.append(
            Process(graph, a={"x": 0, (1, 2): 1, 7: "1/2", "alone": 1}, tau="0.3", infected=[(1, 2)]).limit("set")
        )
    assert laws[0].law == laws[1].law
    assert list(laws[0].infection) == ["x", (1, 2), 7, "alone"]
    assert (laws[0].infection[1, 2], laws[0].infection["alone"]) == (1, 0)


def test_a_law_with_thousands_of_digits():
    law = Process(n=3, a=0, tau="0.1").after(10_000)
    assert law[1] == F(1, 3) + F(2, 3) ** 10_000 and len(str(law[1])) > 2 * 4300 and 1 < law.mean < 2


def test_a_law_of_sets_answers_for_any_member_of_a_class():
    law = Process(n=5, a=0, tau="0.25").limit("set")
    assert law[{1, 4}] == law["1", "2"] == F(1, 20)
    assert (law[{2, 3}], len(law), len(law.law.entries)) == (0, 15, 4)
    with pytest.raises(KeyError, match="unknown agent '99'"):
        law[{1, 99}]
    assert sum(law.values()) == 1
