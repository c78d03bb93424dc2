"""Boxes, hulls and the limit, against the literal rules and against plain exploration."""

from fractions import Fraction as F

import pytest
from certifying import assert_certified
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from reference import holds, laws_of_states, marginal, overlap, played, population

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.limit.box_search import BoxSearch
from enumeration.process.limit.hulls import hull_pass
from enumeration.process.limit.plain import plain_limit
from enumeration.process.limit.search import limit_law
from enumeration.process.states.boxes import AT_RISK, INFECTED, RETIRED, SAFE, SPENT, BoxRules
from enumeration.process.states.lumping import Classes, Lump, lump
from exactepi import Enclosure, Process
from exactepi.testing import network_processes, processes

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


def unlumped(people):
    """Every agent a class of its own, so that a box's positions are the agents."""
    start = tuple(Lump(i, int(i in people.infected), mpq(people.a[i]), 1) for i in range(people.n))
    links = tuple({j: mpq(g) for j, g in people.neighbours(i)} for i in range(people.n))
    return Classes(tuple((i,) for i in range(people.n)), tuple(map(mpq, people.tau)), links, None, start)


def assert_inside(people, state, box):
    for i, (status, low, high) in enumerate(box):
        assert (status == INFECTED) == bool(state.clocks[i])
        if status in (SAFE, RETIRED):
            assert state.actions[i] * rules.exposure(people, state, i) <= people.tau[i]
        forgotten = status == RETIRED or (
            box[i] == SPENT and all(box[j].status >= INFECTED for j, _ in people.neighbours(i))
        )
        assert forgotten or low <= state.actions[i] <= high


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


@given(unsolved)
def test_box_laws_and_hull_bounds_lie_inside_plain_enclosures(process):
    classes = lump(population(process))
    plain, boxed = plain_limit(classes, F(1, 100), Budget()), limit_law(classes, F(1, 10**4), Budget())
    search, hulls = BoxSearch(BoxRules(classes, Budget())), {}
    hull_pass(search, search.rules.point(classes.start), 1e-3, hulls)
    assert sum(boxed.decided.values()) + boxed.undecided == 1 >= sum(hulls.values())
    for outcome in {*plain.decided, *boxed.decided, *hulls}:
        p, q = plain.decided.get(outcome, 0), boxed.decided.get(outcome, 0)
        assert overlap(Enclosure(p, p + plain.undecided), Enclosure(q, q + boxed.undecided))
        assert hulls.get(outcome, 0) <= q + boxed.undecided
    assert_certified(process, process.limit(method="enumeration", tolerance="1e-4"))


@given(processes(regime="gap", min_n=4, max_n=5), st.sampled_from([0.3, 0.03, 0.003]))
def test_even_coarse_hulls_never_overstate(process, lightest):
    classes = lump(population(process))
    search, hulls = BoxSearch(BoxRules(classes, Budget())), {}
    hull_pass(search, search.rules.point(classes.start), lightest / 10, hulls)
    known = limit_law(classes, F(1, 50), Budget())
    assert all(p <= known.decided.get(outcome, 0) + known.undecided for outcome, p in hulls.items())
    assert_certified(process, process.limit(method="enumeration", tolerance="0.02"))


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


@given(network_processes(max_n=4))
def test_limit_actions_are_the_nash_equilibria_of_the_final_sets(process):
    sets = process.limit("set", tolerance="1e-4")
    assert_certified(process, sets)
    if sets.law.exact:
        nash = {
            J: tuple(Process(process.network, tau=process.tau, infected=list(J)).nash().actions.values()) for J in sets
        }
        assert dict(process.limit("actions", tolerance="1e-4")) == marginal(dict(sets), nash.get)


def test_a_hard_point_is_enclosed_and_repeats():
    process = Process(n=5, a="0.2", tau="0.08")
    rough, fine = process.limit(tolerance="0.01"), process.limit(tolerance="0.001")
    assert rough.shortfall is None and isinstance(rough[5], Enclosure) and rough[5].width <= F(1, 100)
    assert all(overlap(rough[m], fine[m]) for m in range(1, 6))
    assert rough.render("json") == process.limit(tolerance="0.01").render("json")


def test_running_out_of_time_leaves_valid_bounds():
    process = Process("florentine", a="0.2", tau="0.1")
    result = process.limit(timeout="0.3")
    assert "out of time" in result.shortfall
    assert sum(p.lower for p in result.values()) < 1 < sum(p.upper for p in result.values())
    assert holds(result.infection["Acciaiuoli"], 1)


def test_a_large_population_is_enumerated_exactly():
    process = Process(n=2000, a="0.001", tau="1/1999")
    assert process.limit(method="enumeration").law == process.limit(method="theorem").law
