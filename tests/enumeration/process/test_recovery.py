import math
from collections import Counter
from fractions import Fraction as F
from functools import partial
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from process_cases import outlines_along
from reference import holds, laws_of_states, overlap, played, population
from sis_reference import solve

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.recovery import finite, outlines
from enumeration.process.recovery.extinction import dying_out, extinction, longest_wait
from enumeration.process.recovery.timed_boxes import coarse_survival, coarse_wait, hull_times
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.lumping import lump
from exactepi import Enclosure, InputError, Process, verify
from exactepi.testing import network_processes, orderings
from exactepi.values.quantities import span

fewer = settings(max_examples=settings().max_examples // 2)
recovering = network_processes(recovery=True, max_n=3)


@pytest.fixture(autouse=True)
def short_listing(monkeypatch):
    """Where the states are infinitely many, listing the usual number of them first would only cost time."""
    monkeypatch.setattr(finite, "GRAPH_STATES", 500)


def literal_times(process, epochs):
    over = [
        sum(p for state, p in law.items() if not state.infected) for law in laws_of_states(population(process), epochs)
    ]
    return [p - q for p, q in zip(over, [0, *over], strict=False)]


def test_a_known_law():
    law = Process(n=4, a="0.5", tau="0.3", recovery=3).after(6)
    assert law == {0: F(3397, 4096), 1: F(447, 4096), 2: F(57, 1024), 3: F(3, 512)}


def test_an_infected_agent_that_rises_unseen_can_infect_a_neighbour_who_has_recovered():
    assert Process(n=4, a="1/2", tau="0.3", recovery=4).after(10)[0] == F(518867, 524288)
    assert Process("cycle:4", a=1, tau="0.1", recovery=3).after(6) == {0: F(2045, 2048), 1: F(3, 2048)}
    bipartite = Process("bipartite:2,3", a=1, tau="0.1", recovery=4)
    assert bipartite.after(7)[0] == F(78029, 78125)
    times = bipartite.extinction(tolerance="0.5").law
    assert sum(span(times[t])[0] for t in range(8)) <= F(78029, 78125) <= sum(span(times[t])[1] for t in range(8))


@given(recovering)
def test_the_time_of_extinction_matches_the_literal_rules(process):
    result, times = process.extinction(tolerance="1e-3"), literal_times(process, 7)
    assert all(holds(result.law[t], p) for t, p in enumerate(times))
    at_least = sum(t * p for t, p in enumerate(times)) + 8 * (1 - sum(times))
    assert overlap(result.expected_time, Enclosure(at_least, at_least + 10**6 * (1 - sum(times))))
    if result.law.exact and result.law.unlisted == 0:
        assert result.expected_time == sum(t * p for t, p in result.law.items())


@fewer
@given(st.one_of(recovering, st.just(Process(n=4, a="0.5", tau="0.3", recovery=3))), st.sampled_from([0.05, 1e-3]))
def test_hulls_with_clocks_enclose_the_literal_law(process, lightest):
    classes = lump(population(process))
    found, spent = hull_times(BoxRules(classes, Budget()), classes, lightest)
    for t, p in enumerate(literal_times(process, 6)):
        assert 0 <= p - found.decided.get(t, 0) <= found.undecided
    mean = Enclosure(spent, spent + found.undecided * longest_wait(classes))
    assert overlap(mean, process.extinction(tolerance="0.01").expected_time)


@settings(max_examples=settings().max_examples // 4)
@given(st.one_of(network_processes(recovery=True, max_n=4), st.just(Process(n=4, a="0.5", tau="0.3", recovery=2))))
def test_the_coarse_bound_is_above_the_exact_chance_of_a_later_infection(process):
    classes = lump(population(process))
    for t, counts in zip(range(1, 6), coarse_survival(BoxRules(classes, Budget()), classes, math.inf), strict=False):
        assert 1 - process.after(t + process.recovery)[0] <= F(counts[0], process.n**t)


@given(orderings(network_processes(recovery=True), max_epochs=25))
def test_every_literal_run_is_a_path_of_outlines(case):
    process, order = case
    people, movers = population(process), [label - 1 for label in order]
    run = list(accumulate(movers, partial(rules.epoch, people), initial=rules.initial_state(people)))
    for state, following, (outline, allowed) in zip(
        run, [*run[1:], run[-1]], outlines_along(people, run, movers), strict=True
    ):
        assert outline in allowed
        assert not (outlines.is_settled(outline) and following.infected - state.infected)


def test_the_certificate_is_refused_if_the_adversary_can_stall(monkeypatch):
    classes, real = lump(population(Process(n=3, a="0.5", tau="0.3", recovery=2))), outlines.successors
    assert outlines.surely_settles(classes, math.inf, Budget())
    assert not outlines.surely_settles(classes, 10, Budget())
    monkeypatch.setattr(
        outlines, "successors", lambda classes, outline, *move: [*real(classes, outline, *move), outline]
    )
    assert not outlines.surely_settles(classes, math.inf, Budget())


def test_certain_extinction_where_the_states_are_infinitely_many():
    check = verify(Process(n=4, a="0.5", tau="0.3", recovery=3))["exactepi/certain-extinction"]
    assert check.verdict == "holds"
    assert check.values[0].enumerated == 1


def test_without_a_certificate_extinction_is_only_enclosed(monkeypatch):
    monkeypatch.setattr("enumeration.process.recovery.extinction.surely_settles", lambda *_: False)
    found = dying_out(lump(population(Process(n=4, a="0.5", tau="0.3", recovery=3))), F(1, 100), Budget())
    assert list(found.decided) == [(0, 0)]
    assert 0 < found.undecided <= F(1, 100)


@given(orderings(network_processes(recovery=True)), st.integers(0, 4))
def test_the_two_runs_of_draws_behind_the_bound_end_the_epidemic(case, mover):
    process, order = case
    people, n, kappa = population(process), process.n, process.recovery
    state = played(people, [label - 1 for label in order])
    assert not played(people, [mover % n] * (n - 1 + kappa), state).infected
    for _ in range(2 * n):
        if state.infected:
            state = rules.epoch(people, state, min(state.infected, key=state.actions.__getitem__))
    assert not played(people, [(mover + t * t) % n for t in range(kappa)], state).infected


@fewer
@given(recovering)
def test_no_mean_passes_the_uniform_bounds(process):
    classes = lump(population(process))
    box_rules = BoxRules(classes, Budget())
    assert hull_times(box_rules, classes, 1e-4)[1] <= min(
        longest_wait(classes), coarse_wait(box_rules, classes, math.inf)
    )


def test_the_mean_is_enclosed_nearly_as_tightly_as_the_law():
    classes = lump(population(Process(n=4, a="0.5", tau="0.3", recovery=3)))
    assert coarse_wait(BoxRules(classes, Budget()), classes, math.inf) < longest_wait(classes) / 100
    assert coarse_wait(BoxRules(classes, Budget()), classes, 100) is None
    found = extinction(classes, F(1, 2), Budget())
    assert found.mean[1] - found.mean[0] < found.times.undecided * longest_wait(classes) / 100


def test_a_finite_chain_has_an_exact_law():
    process = Process("star:3", a=1, tau=["0.5", 1, 1], recovery=1, infected=2)
    result = process.extinction()
    assert result.law.exact
    assert sum(result.law.values()) + result.law.unlisted == 1
    assert all(holds(result.law[t], p) for t, p in enumerate(literal_times(process, 8)))


def test_a_chain_that_can_cycle_has_an_exact_mean_and_an_exact_tail(monkeypatch):
    process = Process("bipartite:2,3", a=["1/2", "1/5", 1, 1, 1], tau="1/4", recovery=1, infected=[2, 4, 5])
    people, result = population(process), process.extinction(tolerance="1e-4")
    assert result.law.exact
    assert 0 < result.law.unlisted == 1 - sum(result.law.values()) <= F(1, 10**4)
    assert dict(result.law) == {t: p for t, p in enumerate(literal_times(process, max(result.law))) if p}

    def row(state):
        return {s: F(k, 5) for s, k in Counter(rules.epoch(people, state, i) for i in range(5)).items() if s.infected}

    states = [rules.initial_state(people)]
    for state in states:
        states += row(state).keys() - set(states)
    assert result.expected_time == solve({state: row(state) for state in states}, lambda _: 1)
    monkeypatch.setattr(finite, "SOLVED_STATES", 0)
    enclosed = process.extinction(tolerance="1e-4").expected_time
    assert isinstance(enclosed, Enclosure)
    assert holds(enclosed, result.expected_time)


def test_a_graph_with_a_trap_is_no_proof_of_extinction():
    graph = finite.whole_graph(lump(population(Process(n=4, a=0, tau="0.3", recovery=3))), Budget())
    assert finite.always_settles(graph)
    graph.successors(len(graph.states) - 1)[:] = [(len(graph.states) - 1, 4)]
    assert not finite.always_settles(graph)


@pytest.mark.parametrize("a", [0, 1])
@pytest.mark.parametrize(("n", "tau", "kappa"), [(2, "0.5", 1), (4, "0.3", 3), (5, "0.1", 2), (6, "0.2", 7)])
def test_theorems_11_and_12(a, n, tau, kappa):
    report = verify(Process(n=n, a=a, tau=tau, recovery=kappa))
    assert report.verdicts == {f"karmakar/theorem-{11 + a}": "holds", "exactepi/certain-extinction": "holds"}


def test_certain_extinction_on_a_network_by_both_sides():
    process = Process("cycle:4", a="0.7", tau="0.3", recovery=2)
    assert process.limit("actions") == {(1, 1, 1, 1): 1}
    assert holds(process.limit(method="enumeration")[0], 1)
    assert verify(process).verdicts == {"exactepi/certain-extinction": "holds"}


def test_extinction_needs_recovery():
    with pytest.raises(InputError, match="recovery"):
        Process(n=3, a=0, tau=1).extinction()
