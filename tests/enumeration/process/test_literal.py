"""Every engine against the literal rules, on seeded processes of four and five agents.

Each case is checked in two ways. Along one long run, steered to keep the epidemic going, each engine's step must be the
literal step and its stopping rule must agree with `settled`. From the start, or from late in that run, each engine's
answer must agree with a count over all orderings. `CASES=0:20000 pytest …` runs more cases than the usual few.
"""

import os
from collections import Counter
from fractions import Fraction as F
from itertools import islice, permutations, product

import pytest
from gmpy2 import mpq
from process_cases import Case, fast_rules, make_case, outlines_along, reinfects, timed_point

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.after.horizon import infected_after, state_after
from enumeration.process.limit.box_search import BoxSearch
from enumeration.process.limit.passes.pushing import Effort, run_pass
from enumeration.process.limit.passes.setting_up import machine_model, rational_model
from enumeration.process.limit.passes.totals import Fineness
from enumeration.process.limit.plain import plain_limit
from enumeration.process.recovery import finite, outlines, timed_boxes
from enumeration.process.recovery.extinction import longest_wait
from enumeration.process.sampling.runs import samples
from enumeration.process.sampling.walk import drawn
from enumeration.process.settled import calm, settled
from enumeration.process.states.boxes import AT_RISK, SAFE, BoxRules, finished
from enumeration.process.states.fixed_point import healthy_actions
from enumeration.process.states.lumping import Lump, View, census, lump, merged

FIRST, LAST = map(int, os.environ.get("CASES", "0:200").split(":"))
BLOCK = 200


@pytest.fixture(scope="module", params=range(FIRST, LAST, BLOCK))
def cases(request):
    with fast_rules():
        yield [make_case(seed) for seed in range(request.param, min(LAST, request.param + BLOCK))]


@pytest.fixture
def recovering(cases):
    return [case for case in cases if case.people.recovery]


@pytest.fixture
def lasting(cases):
    return [case for case in cases if not case.people.recovery]


def lumped(classes, state):
    members = enumerate(classes.members)
    return merged(Lump(c, state.clocks[i], state.actions[i], 1) for c, group in members for i in group)


def counted(classes, state):
    return tuple(len(state.infected.intersection(group)) for group in classes.members)


def shares(case: Case, t, key):
    """The law of key(S_t), over all orderings from the case's origin."""
    counts = Counter()
    for state, count in case.laws[t].items():
        counts[key(state)] += count
    return {outcome: F(count, case.people.n**t) for outcome, count in counts.items()}


def test_the_cases_reach_what_they_are_meant_to(cases, recovering):
    twins = sum(len(lump(case.people).members) < case.people.n for case in cases)
    assert 0.25 < twins / len(cases) < 0.75
    assert sum(len(case.people.infected) > 1 for case in cases) > len(cases) / 5
    assert sum(len(set(case.people.tau)) > 1 for case in cases) > len(cases) / 5
    again = sum(reinfects(case.run) for case in recovering)
    print(f"{len(cases)} cases: {twins} with twins, {len(recovering)} with recovery, {again} with reinfection")
    assert again > len(recovering) / 3


def test_a_settled_state_leads_to_settled_states_and_infects_nobody(cases):
    for case in cases:
        for state in case.run:
            if settled(case.people, state):
                assert all(s.infected <= state.infected and settled(case.people, s) for s in case.after(state)), case


def test_lumped_states_move_and_settle_as_the_literal_ones(cases):
    for case in cases:
        classes = lump(case.people)
        for state in case.run:
            view, moves = View(classes, lumped(classes, state)), Counter()
            for draws, target in view.moves():
                moves[target] += draws
            assert moves == Counter(lumped(classes, following) for following in case.after(state)), case
            assert census(classes, view.state) == counted(classes, state), case
            assert view.settled() == settled(case.people, state), case
            assert bool(view.exposed) != calm(case.people, state), case


def test_the_laws_after_some_epochs(cases):
    for case in cases:
        classes, last = lump(case.people, case.origin), len(case.laws) - 1
        found = infected_after(classes, last, Budget())
        assert found.decided == shares(case, last, lambda state, c=classes: counted(c, state)), case
        whole = state_after(classes, 2, Budget())
        assert whole.decided == shares(case, 2, lambda state, c=classes: lumped(c, state)), case


def test_the_limiting_actions_are_best_responses(cases):
    for case in cases:
        classes, clocks = lump(case.people), case.origin.clocks
        healthy = healthy_actions(classes, counted(classes, case.origin), Budget())
        action = {i: 1 if clocks[i] else mpq(healthy[c]) for c, group in enumerate(classes.members) for i in group}
        state = rules.State(clocks, tuple(action[i] for i in range(classes.n)))
        assert all(rules.best_response(case.people, state, i) == x for i, x in action.items()), case


def test_boxes_of_one_state_move_and_settle_as_it_does(lasting):
    for case in lasting:
        boxes = BoxRules(classes := lump(case.people), Budget())
        for state in case.run:
            box = boxes.point(lumped(classes, state))
            literal = Counter(boxes.point(lumped(classes, following)) for following in case.after(state))
            del literal[box]
            assert literal == sum((Counter({target: len(movers)}) for target, movers in boxes.exits(box)), Counter())
            assert finished(box) == settled(case.people, state), case
            assert boxes.census(box) == counted(classes, state), case


def test_the_limit_by_plain_exploration_by_boxes_and_by_a_pass(lasting):
    for case in lasting:
        classes, last = lump(case.people, case.origin), len(case.laws) - 1
        literal = shares(case, last, lambda s, p=case.people, c=classes: counted(c, s) if settled(p, s) else None)
        literal.pop(None, None)
        search = BoxSearch(BoxRules(classes, Budget()))
        boxed = search.law(search.rules.point(classes.start), 300) or {}
        model = machine_model(rational_model(classes, search.rules))
        passed = run_pass(model, Fineness(2, 0.02), Budget(), Effort()).explored().decided
        bounds = [literal, plain_limit(classes, F(1, 4), Budget()).decided, passed, boxed]
        # Each is a lower bound on one law, so their maximum is too. Beside an exact law, that leaves no room at all.
        outcomes = {outcome for bound in bounds for outcome in bound}
        assert sum(max(mpq(bound.get(outcome, 0)) for bound in bounds) for outcome in outcomes) <= 1, case


def inside(point, box):
    return all(
        (p.status == q.status or (p.status, q.status) == (SAFE, AT_RISK)) and q.low <= p.low <= q.high
        for p, q in zip(point, box, strict=True)
    )


def test_timed_boxes_move_and_settle_as_the_literal_states(recovering):
    for case in recovering:
        boxes = BoxRules(classes := lump(case.people), Budget())
        agents = [i for group in classes.members for i in group]
        swaps = [p for p in permutations(range(classes.n)) if [boxes.home[k] for k in p] == boxes.home]
        points = [timed_point(classes, case.people, state) for state in case.run]
        for state, point, mover, following in zip(case.run, points, case.movers, points[1:], strict=False):
            left = max(state.clocks) if settled(case.people, state) else None
            assert timed_boxes.time_left(point) == left, case
            step = list(timed_boxes.epoch(boxes, point, agents.index(mover), classes, guess=False))
            assert step == [boxes.sorted(list(following))], case
            wide = tuple(map(timed_boxes.coarse, point))
            assert {end for cell in wide for end in (cell.low, cell.high)} <= {0, 1}, case
            assert timed_boxes.time_left(wide) == left, case
            guesses = timed_boxes.epoch(boxes, wide, agents.index(mover), classes, guess=True)
            assert any(inside([following[k] for k in p], box) for box, p in product(guesses, swaps)), case


def test_every_run_is_a_path_of_outlines_that_settles_no_sooner(recovering):
    for case in recovering:
        for state, (outline, allowed) in zip(case.run, outlines_along(case.people, case.run, case.movers), strict=True):
            assert outline in allowed, case
            assert settled(case.people, state) or not outlines.is_settled(outline), case


def test_the_time_of_extinction_on_a_finite_graph_and_by_hulls(recovering, monkeypatch):
    monkeypatch.setattr(finite, "GRAPH_STATES", 60)
    for case in recovering:
        classes = lump(case.people, case.origin)
        over = [shares(case, t, lambda state: not state.infected).get(True, 0) for t in range(len(case.laws))]
        times = [p - q for p, q in zip(over, [0, *over], strict=False)]
        hulls, spent = timed_boxes.hull_times(BoxRules(classes, Budget()), classes, 0.02)
        assert all(0 <= p - hulls.decided.get(t, 0) <= hulls.undecided for t, p in enumerate(times)), case
        assert sum(1 - p for p in over) <= spent + hulls.undecided * longest_wait(classes), case
        if graph := finite.whole_graph(classes, Budget()):
            assert finite.always_settles(graph), case
            exact = dict(islice(finite.exact_times(graph, 0), len(times)))
            assert [exact.get(t, 0) for t in range(len(times))] == times, case
            assert 0 <= finite.mean_time(graph) - mpq(spent) <= hulls.undecided * longest_wait(classes), case


def test_the_coarse_chance_of_staying_unsettled_is_never_too_small(recovering):
    for case in recovering[::4]:
        classes = lump(case.people, case.origin)
        survival = timed_boxes.coarse_survival(BoxRules(classes, Budget()), classes, 10_000)
        for law, counts in zip(case.laws[1:], survival, strict=False):
            assert sum(count for s, count in law.items() if s.infected and not settled(case.people, s)) <= counts[0]


def test_sampled_runs_are_literal_runs_and_stop_only_when_settled(cases):
    for case in cases:
        people, epochs = case.people, 12
        (sample,) = samples(people, epochs, case.seed, range(2), None, Budget())
        for run, infected in enumerate(sample.infected):
            states = [case.run[0]]
            for t in range(epochs):
                states.append(rules.epoch(people, states[-1], drawn(case.seed, run, t, people.n)))
            assert infected.tolist() == [clock > 0 for clock in states[-1].clocks], case
            assert sample.stopped[run] == epochs or settled(people, states[sample.stopped[run]]), case
