"""The limit, against the literal rules and against plain exploration."""

import json
from fractions import Fraction as F

import networkx as nx
import pytest
from certifying import assert_certified
from hypothesis import given, settings
from hypothesis import strategies as st
from pass_cases import unlumped
from reference import holds, laws_of_states, marginal, overlap, played, population

import exactepi
from enumeration.budget import Budget, Cause, OutOfBudget
from enumeration.process import rules
from enumeration.process.limit import enclosing, ladder, search
from enumeration.process.limit.plain import plain_limit
from enumeration.process.limit.search import limit_law
from enumeration.process.states.boxes import AT_RISK, INFECTED, RETIRED, SAFE, SPENT, BoxRules
from enumeration.process.states.lumping import lump
from exactepi import Enclosure, Process
from exactepi.testing import network_processes, processes
from exactepi.values import estimates

# Each of these examples solves a process, or several.
fewer = settings(max_examples=settings.default.max_examples // 3)
unsolved = st.one_of(processes(regime="gap", min_n=3, max_n=4), network_processes(min_n=3, max_n=4))

# Computed independently of this package.
GAP = [
    (3, "1/2", "0.26", {3: 1}),
    (3, "1/2", "0.32", {2: F(1, 9), 3: F(8, 9)}),
    (3, "1/2", "1/3", {1: F(1, 3), 2: F(1, 9), 3: F(5, 9)}),
    (4, "1/2", "0.3", {1: F(1, 4), 3: F(11, 96), 4: F(61, 96)}),
    (5, "0.2", "0.06", {5: 1}),
    (5, "0.2", "0.1", {4: F(2723, 48000), 5: F(45277, 48000)}),
    (5, "0.2", "0.22", {1: F(1, 5), 2: F(1, 20), 3: F(7, 60), 4: F(983, 3000), 5: F(917, 3000)}),
]


@pytest.mark.parametrize(("n", "a", "tau", "law"), GAP)
def test_known_laws_in_the_gap(n, a, tau, law):
    process = Process(n=n, a=a, tau=tau)
    limit = process.limit()
    assert limit == law
    assert_certified(process, limit)


def assert_inside(people, state, box):
    for i, (status, low, high) in enumerate(box):
        assert (status == INFECTED) == bool(state.clocks[i])
        if status in (SAFE, RETIRED):
            assert state.actions[i] * rules.exposure(people, state, i) <= people.tau[i]
        forgotten = status == RETIRED or (
            box[i] == SPENT and all(box[j].status >= INFECTED for j, _ in people.neighbours(i))
        )
        assert forgotten or low <= state.actions[i] <= high


@fewer
@given(st.one_of(processes(regime="gap", max_n=5), network_processes(max_n=6)), st.randoms(use_true_random=False))
def test_a_literal_run_never_leaves_its_boxes(process, random):
    people = population(process)
    boxes, state = BoxRules(classes := unlumped(people), Budget()), rules.initial_state(people)
    box = boxes.point(classes.start)
    for _ in range(25):
        assert_inside(people, state, box)
        group = [i for i, cell in enumerate(box) if cell.status == SAFE and random.random() < 0.5]
        if group and all(cell.status != AT_RISK for cell in box) and random.random() < 0.4:
            box, state = boxes.widen(box, group), played(people, random.choices(group, k=random.randrange(6)), state)
            continue
        mover = random.randrange(people.n)
        box, state = boxes.step(box, mover), rules.epoch(people, state, mover)
        if box is None:
            break


@fewer
@given(unsolved)
def test_the_limit_lies_inside_the_plain_enclosure(process):
    classes = lump(population(process))
    plain, boxed = plain_limit(classes, F(1, 100), Budget()), limit_law(classes, F(1, 10**4), Budget())
    assert 0 <= boxed.undecided <= F(1, 10**4)
    for outcome in {*plain.decided, *boxed.decided}:
        p, q = plain.decided.get(outcome, 0), boxed.decided.get(outcome, 0)
        assert overlap(Enclosure(p, p + plain.undecided), Enclosure(q, q + boxed.undecided))


@fewer
@given(unsolved, st.randoms(use_true_random=False))
def test_the_limit_bounds_literal_laws_and_allows_long_literal_runs(process, random):
    people, limit = population(process), process.limit("set", tolerance="1e-4")
    assert_certified(process, limit)
    *_, last = laws_of_states(people, 4)
    for i, label in enumerate(process.network.labels):
        so_far = sum(p for state, p in last.items() if state.clocks[i])
        assert overlap(limit.infection[label], Enclosure(so_far, F(1)))
    order = [mover for _ in range(10) for mover in random.sample(range(people.n), people.n)]
    order[: random.randrange(8)] = random.choices(range(people.n), k=8)
    assert limit[[i + 1 for i in played(people, order).infected]] != 0


@fewer
@given(network_processes(max_n=4))
def test_limit_actions_are_the_nash_equilibria_of_the_final_sets(process):
    sets = process.limit("set", tolerance="1e-4")
    assert_certified(process, sets)
    if sets.law.exact:
        nash = {
            J: tuple(Process(process.network, tau=process.tau, infected=list(J)).nash().actions.values()) for J in sets
        }
        assert dict(process.limit("actions", tolerance="1e-4")) == marginal(dict(sets), nash.get)


@pytest.fixture
def passes_alone(monkeypatch):
    """The exact search never succeeds, and all passes but the first are compiled."""
    monkeypatch.setattr(enclosing, "MOST_INTERPRETED_MOVES", 1)
    monkeypatch.setattr(enclosing, "MOST_MOVES_WITHIN_REACH", 1)
    monkeypatch.setattr(search.BoxSearch, "law", lambda *_: None)


@pytest.fixture
def after_passes(monkeypatch, passes_alone):
    """Call it with a number of moves, and the time runs out before a pass that would take more."""

    def run_out_beyond(moves):
        climb = ladder.Ladder.climb

        def limited(self):
            if self.next_moves > moves:
                raise OutOfBudget("out of time", Cause.TIME)
            climb(self)

        monkeypatch.setattr(ladder.Ladder, "climb", limited)

    return run_out_beyond


def test_a_hard_point_is_enclosed_and_repeats(passes_alone):
    process = Process(n=5, a="0.2", tau="0.08")
    rough, fine = (process.limit(method="enumeration", tolerance=tolerance) for tolerance in ("0.05", "1e-3"))
    assert rough.shortfall is None
    assert 0 < fine[5].width <= F(1, 1000) < rough[5].width <= F(1, 20)
    assert all(overlap(rough[m], fine[m]) for m in range(1, 6))
    assert fine.render("json") == process.limit(method="enumeration", tolerance="1e-3").render("json")


def test_passes_that_give_up_nothing_give_the_exact_law(monkeypatch):
    process = Process(nx.Graph([(0, 1), (0, 2), (0, 3), (1, 4), (1, 5), (2, 6)]), a="0.2", tau="0.1")
    law = process.limit("set").law
    monkeypatch.setattr(search.BoxSearch, "law", lambda *_: None)
    assert law.exact
    assert process.limit("set").law == law


def test_a_small_job_starts_no_compiled_pass(monkeypatch):
    monkeypatch.delattr(enclosing, "machine_model")
    result = Process(n=5, a="0.2", tau="0.08").limit(method="enumeration", tolerance="0.1")
    assert 0 < result[5].width <= F(1, 10)


def test_rationals_take_over_at_a_tie_too_near_for_machine_integers(passes_alone):
    laws = [Process("path:4", a=F(1, 5) + nudge, tau="0.1").limit().law for nudge in (-F(1, 10**20), F(1, 10**20))]
    assert [law.exact for law in laws] == [True, True]
    assert laws[0] != laws[1]


LADDER = Process(nx.ladder_graph(4), a="0.2", tau="0.1")


def test_what_is_given_up_narrows_the_mean_the_risks_and_the_cumulative_law(after_passes, tmp_path):
    fine = LADDER.limit(tolerance="1e-3")
    after_passes(10_000)
    rough = LADDER.limit(samples=100)
    undecided = 1 - sum(p.lower for p in rough.values())
    assert all(overlap(rough[m], fine[m]) and overlap(rough.cdf(m), fine.cdf(m)) for m in range(9))
    assert all(overlap(rough.infection[label], p) for label, p in fine.infection.items())
    assert overlap(rough.mean, fine.mean)
    assert rough.mean.width < 7 * undecided * F(2, 3)
    assert rough.infection[1].width < undecided / 2
    assert rough.cdf(4).width < min(undecided, sum(rough[m].width for m in range(1, 5)))
    rough.save(tmp_path / "limit.json")
    assert exactepi.load(tmp_path / "limit.json").cdf(4) == rough.cdf(4)
    assert "cumulative" not in json.loads(Process("path:3", a=0, tau="0.3").limit().render("json"))["result"]


@pytest.mark.parametrize("of", ["size", "set", pytest.param("action-sum", marks=pytest.mark.thorough)])
def test_the_estimate_samples_only_what_is_unproved(after_passes, of):
    fine = LADDER.limit(of, tolerance="1e-3")
    after_passes(30_000)
    estimate = LADDER.limit(of, samples=1000, seed=1).estimate
    commonest = max(fine, key=lambda outcome: fine[outcome].lower)
    found = estimate.law[commonest]
    unaided = estimates.frequency(round(1000 * found.value), 1000)
    assert 500 < estimate.runs <= 1000
    assert estimate.share < F(1, 4)
    assert found.upper - found.lower < (unaided.upper - unaided.lower) / 2
    assert overlap(found, fine[commonest])
    assert sum(overlap(estimate.infection[label], p) for label, p in fine.infection.items()) >= 7
    assert of == "set" or (overlap(estimate.mean, fine.mean) and overlap(estimate.law.cdf(6), fine.cdf(6)))


def test_running_out_of_time_leaves_valid_bounds():
    result = Process("florentine", a="0.2", tau="0.1").limit(timeout="0.01", samples=1)
    assert "out of time" in result.shortfall
    assert holds(result[1], F(127, 252))
    assert holds(result.infection["Acciaiuoli"], 1)


def test_a_large_population_is_enumerated_exactly():
    process = Process(n=500, a="0.004", tau="1/499")
    assert process.limit(method="enumeration").law == process.limit(method="theorem").law
