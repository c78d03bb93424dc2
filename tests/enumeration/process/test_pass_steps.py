"""The arithmetic and the steps of a pass, against the literal rules. `CASES=0:5000 pytest …` runs more cases."""

import os
import random
from itertools import product

import pytest
from gmpy2 import mpq
from pass_cases import both_models, draw_population, reader, unlumped
from process_cases import fast_rules

from enumeration.process import rules
from enumeration.process.limit.passes import machine_ends, rational_ends, widening
from enumeration.process.limit.passes.ends import responses, rough_responses
from enumeration.process.limit.passes.layout import AT_RISK, HEALTHY, HIGH, INFECTED, LOW, RISING
from enumeration.process.limit.passes.machine_ends import ONE, UNIT, UNKNOWN
from enumeration.process.limit.passes.moves import compare_agents, sort_twins, step
from enumeration.process.limit.passes.setting_up import exact_ends
from enumeration.process.rules import Population, State
from enumeration.process.settled import settled

SEEDS = range(*map(int, os.environ.get("CASES", "0:20").split(":")))


@pytest.fixture(scope="module")
def cases():
    """Processes of up to nine agents, so that some have too many neighbours for their responses to be listed."""
    found = []
    for seed in SEEDS:
        people = draw_population(rng := random.Random(seed), rng.choice([4, 5, 5, 6, 9]))
        models = both_models(unlumped(people))
        found.append((people, models, reader(models[0])))
    with fast_rules():
        yield found


def members(agents):
    return [i for i in range(agents.bit_length()) if agents >> i & 1]


def assert_holds(people, box, value, state):
    assert members(box[INFECTED]) == sorted(state.infected)
    for i in range(people.n):
        seen = any(box[HEALTHY] >> j & 1 for j, _ in people.neighbours(i))
        if seen or box[HEALTHY] >> i & 1:
            assert value(i, box[i, LOW]) <= state.actions[i] <= value(i, box[i, HIGH])
        if not (box[INFECTED] | box[AT_RISK]) >> i & 1:
            assert state.actions[i] * rules.exposure(people, state, i) <= people.tau[i]
        assert box[RISING] >> i & 1 == (i in state.infected and value(i, box[i, LOW]) < 1)
    assert box[HEALTHY] or settled(people, state)


def test_literal_runs_never_leave_their_box(cases):
    """Two runs share a box. They differ in the moves of each group that it is widened for."""
    rng, wide_steps, undecided = random.Random(0), 0, 0
    for people, models, value in cases:
        for model in models * 2:
            box, states = model.start.copy(), [rules.initial_state(people)] * 2
            matrix = model.start[:1, :1].repeat(people.n, 0).repeat(people.n + 1, 1)
            while box[HEALTHY]:
                group = [i for i in members(box[HEALTHY]) if rng.random() < 0.5]
                if group and not box[AT_RISK] and rng.random() < 0.15:
                    widening.widen(model.agents, box, sum(1 << i for i in group), matrix)
                    for mover in rng.choices(group, k=6):
                        states[1] = rules.epoch(people, states[1], mover)
                elif step(model.agents, box, mover := rng.randrange(people.n)):
                    states = [rules.epoch(people, state, mover) for state in states]
                    wide_steps += states[0] != states[1]
                else:
                    undecided += 1
                    break
                for state in states:
                    assert_holds(people, box, value, state)
    assert wide_steps > 2 * len(cases)
    assert 0 < undecided < 2 * len(cases)


def test_a_box_of_one_state_is_finished_just_when_it_is_settled(cases):
    rng = random.Random(0)
    for people, (model, _), _ in cases * 2:
        box, state = model.start.copy(), rules.initial_state(people)
        while not settled(people, state):
            assert box[HEALTHY]
            mover = rng.randrange(people.n)
            assert step(model.agents, box, mover)
            state = rules.epoch(people, state, mover)
        assert not box[HEALTHY]


def test_machine_integers_decide_a_tie():
    """Agent 1 moves while its neighbours both play 1/5, and is on its threshold again when both play 1."""
    path = Population([mpq(1, 5)] * 3, [mpq(3, 20)] * 3, frozenset([0]), [{1: 1}, {0: 1, 2: 1}, {1: 1}])
    _, model = both_models(unlumped(path))
    box = model.start.copy()
    assert [step(model.agents, box, mover) for mover in (1, 2, 0)] == [True] * 3
    assert (box[INFECTED], box[HEALTHY]) == (0b001, 0)


def random_end(rng, model, i):
    """An end that agent i could have: its first, 1, a short one, or a rounded one."""
    short = mpq(rng.randint(0, denominator := rng.choice([2, 3, 10, 60, 997, 2**20 - 1])), denominator)
    ends = [model.start[i, LOW], ONE, machine_ends.end_above(rng.random() ** 9)]
    if model.agents.facts[i, machine_ends.LARGEST_COMMON]:
        ends += [machine_ends.short_end(int(short.numerator), int(short.denominator))] * 3
    return rng.choice(ends[: rng.choice([2, len(ends), len(ends)])])


def test_bounds_on_a_response_hold_at_the_corners_and_are_sharp(cases):
    rng, exact = random.Random(0), 0
    for (people, (_, model), value), _ in product(cases, range(25)):
        box, i = model.start.copy(), rng.randrange(people.n)
        box[INFECTED] = rng.getrandbits(people.n) & ~(1 << i)
        for j in range(people.n):
            box[j] = sorted(rng.choice([[random_end(rng, model, j)] * 2, [random_end(rng, model, j) for _ in "lh"]]))
        clocks = tuple(box[INFECTED] >> j & 1 for j in range(people.n))
        least, most = (
            rules.best_response(
                people, State(clocks, [value(j, box[j, side ^ sick]) for j, sick in enumerate(clocks)]), i
            )
            for side in (LOW, HIGH)
        )
        rough, sharp = ([value(i, end) for end in f(model.agents, box, i)] for f in (rough_responses, responses))
        assert rough[0] <= sharp[0] <= least <= most <= sharp[1] <= rough[1] <= 1
        if all(end == 0 or end > ONE // 1000 for end in box[: people.n].flat):
            assert max(least - rough[0], rough[1] - most) < 1e-8
        exact += sharp == [least, most] and least < 1
    assert exact > 3 * len(cases)


def test_ends_compare_as_their_values_do():
    rng = random.Random(0)
    shorts = [mpq(rng.randint(0, d), d) for d in [1, 2, 3, 2**19, 2**20 - 2, 2**20 - 1] * 20]
    values = {machine_ends.short_end(int(x.numerator), int(x.denominator)): x for x in shorts}
    assert all(mpq(*machine_ends.fraction_of(end)) == x for end, x in values.items())
    assert all(map(machine_ends.is_short, values))
    for x, units in product(shorts, (-1.5, -1, -0.5, 0, 0.5, 1, 1.5)):
        action = max(0.0, float(x) + units / UNIT)
        below, above = machine_ends.end_below(action), machine_ends.end_above(action)
        assert mpq(below, ONE) <= min(1, action) <= mpq(above, ONE) <= 1
        for end in below, above:
            assert machine_ends.is_short(end) == (end in (0, ONE))
            values[end] = mpq(end, ONE)
    assert [values[end] for end in sorted(values)] == sorted(set(values.values()))


def test_of_two_numbers_with_the_same_leading_bits_only_the_first_gets_an_end():
    fifth, rounded, even = mpq(1, 5), mpq(2**39 + 1, 2**40), mpq(2**38 + 2, 2**40)
    above = fifth + mpq(1, 10**20)
    assert exact_ends([fifth, above]) == {fifth: machine_ends.short_end(1, 5), above: UNKNOWN}
    assert exact_ends([above, fifth]) == {above: UNIT // 5 << 20 | machine_ends.NAMED, fifth: UNKNOWN}
    assert exact_ends([rounded, even]) == {rounded: rounded * ONE, even: even * ONE + machine_ends.NAMED}
    assert exact_ends([mpq(1, 10**20), mpq(0)]) == {mpq(1, 10**20): machine_ends.NAMED, 0: 0}


def test_long_rationals_are_rounded_outward(cases, monkeypatch):
    monkeypatch.setattr(rational_ends, "LONGEST_BITS", 0)
    monkeypatch.setattr(rational_ends, "KEPT_BITS", 6)
    rounded = 0
    for people, (model, _), _ in cases:
        for i in members(model.start[HEALTHY]):
            least, most = responses(model.agents, model.start, i)
            response = rules.best_response(people, rules.initial_state(people), i)
            assert response * 0.9 < least <= response <= most <= min(1, response * 1.1)
            rounded += least < most
    assert rounded > len(cases) / 4


def triangle(a, tau):
    return Population([mpq(a)] * 3, [mpq(tau)] * 3, frozenset([0]))


def test_twins_are_alike_only_if_they_are_equal_and_sorting_them_loses_none():
    _, model = both_models(unlumped(triangle("1/2", "1/4")))
    agents = model.agents._replace(later_twins=0b110)
    fields = INFECTED, HEALTHY, AT_RISK, RISING
    kinds = [(1, 0, 0, 1, 0, 1), (1, 0, 0, 0, ONE, ONE), (0, 0, 0, 0, ONE, ONE)]
    kinds += [(0, 1, at_risk, 0, *ends) for at_risk in (0, 1) for ends in [(0, 1), (0, ONE), (ONE, ONE)]]
    orders = {}
    for twins in product(kinds, repeat=3):
        box = model.start.copy()
        for k, field in enumerate(fields):
            box[field] = sum(twin[k] << i for i, twin in enumerate(twins))
        box[:3] = [twin[-2:] for twin in twins]
        assert (compare_agents(box, 0, 1) == 0) == (twins[0] == twins[1])
        sort_twins(agents, box)
        found = [(*(box[field] >> i & 1 for field in fields), *box[i]) for i in range(3)]
        assert sorted(found) == sorted(twins)
        assert found == orders.setdefault(tuple(sorted(twins)), found)


def test_the_commonest_responses_are_exact_however_long_the_numbers():
    tau = mpq(1, 7) + mpq(1, 7**30)
    rational, model = both_models(unlumped(triangle("1/3", tau)))
    box, value = model.start.copy(), reader(rational)
    for infected, healthy, response in (ONE, ONE, 2 * tau), (machine_ends.end_above(0.3), 0, tau):
        box[0], box[2] = infected, healthy
        assert [value(1, end) for end in responses(model.agents, box, 1)] == [response] * 2


def test_an_agent_with_a_named_end_computes_no_short_ones():
    tau = mpq(1, 7) + mpq(1, 7**8)
    rational, model = both_models(unlumped(triangle("1/3", tau)))
    box, value = model.start.copy(), reader(rational)
    box[0] = box[2] = machine_ends.short_end(1, 2)
    least, most = (value(1, end) for end in responses(model.agents, box, 1))
    assert least < 2 * tau < most


@pytest.mark.parametrize("nudge", [mpq(-1, 10**30), mpq(1, 10**30)])
def test_floats_are_pushed_past_a_rounded_end_that_they_cannot_tell_from_the_response(nudge):
    response = mpq(2**39 + 1, 2**40) + nudge
    _, model = both_models(unlumped(triangle("1", response / 2)))
    box = model.start.copy()
    box[INFECTED] = 0b001
    least, most = rough_responses(model.agents, box, 1)
    assert mpq(least, ONE) < response < mpq(most, ONE)


@pytest.mark.parametrize("arithmetic", [0, 1], ids=["rational", "machine"])
def test_widening_finds_a_short_fixed_point_exactly(arithmetic):
    """Each of two healthy agents answers x with τ(1 + x/a), so they approach τ/(1 − τ/a)."""
    models = both_models(unlumped(triangle("1/2", "3/10")))
    box, value = models[arithmetic].start.copy(), reader(models[0])
    widening.widen(models[arithmetic].agents, box, 0b110, box[:2, :1].repeat(3, 1))
    assert [(value(i, box[i, LOW]), value(i, box[i, HIGH])) for i in (1, 2)] == [(mpq(1, 2), mpq(3, 4))] * 2


def test_a_widening_that_does_not_settle_goes_up_to_one(monkeypatch):
    monkeypatch.setattr(widening, "MOST_SWEEPS", 1)
    _, model = both_models(unlumped(triangle("1/2", "3/10")))
    box = model.start.copy()
    widening.widen(model.agents, box, 0b110, None)
    assert box[1, HIGH] == box[2, HIGH] == ONE
