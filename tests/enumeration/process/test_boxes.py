"""Boxes with width, against the literal rules at their corners."""

import random
from itertools import product

import pytest
from gmpy2 import mpq
from process_cases import fast_rules, make_population

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.states.boxes import AT_RISK, INFECTED, SAFE, AgentRange, BoxRules
from enumeration.process.states.lumping import Classes

ENDS = [mpq(x) for x in ("0", "1/10", "1/5", "1/4", "1/3", "1/2", "3/4", "1", "1")]


@pytest.fixture(scope="module")
def cases():
    """Processes, the rules on their boxes with no twins lumped, and a box for each."""
    rng, found = random.Random(0), []
    for _ in range(120):
        people = make_population(rng, None)
        links = tuple({j: mpq(g) for j, g in people.neighbours(i)} for i in range(people.n))
        classes = Classes(tuple((i,) for i in range(people.n)), tuple(people.tau), links, None, ())
        statuses = rng.choices(rng.choice([[SAFE, SAFE, INFECTED], [SAFE, AT_RISK, INFECTED]]), k=people.n)
        ends = [rng.choices(ENDS, k=rng.choice([1, 2])) for _ in statuses]
        box = tuple(AgentRange(status, min(x), max(x)) for status, x in zip(statuses, ends, strict=True))
        found.append((people, BoxRules(classes, Budget()), box))
    with fast_rules():
        yield found


def corners(box):
    clocks = tuple(1 if cell.status == INFECTED else 0 for cell in box)
    return [rules.State(clocks, actions) for actions in product(*({cell.low, cell.high} for cell in box))]


def contains(people, box, state):
    return all(
        (cell.status == INFECTED) == bool(state.clocks[i])
        and cell.low <= state.actions[i] <= cell.high
        and (cell.status != SAFE or state.actions[i] * rules.exposure(people, state, i) <= people.tau[i])
        for i, cell in enumerate(box)
    )


def test_the_range_of_a_best_response_is_exactly_that_over_the_corners(cases):
    for people, boxes, box in cases:
        for i in (i for i, cell in enumerate(box) if cell.status != INFECTED):
            literal = [rules.best_response(people, state, i) for state in corners(box)]
            assert boxes.responses(box, i) == (min(literal), max(literal))


def test_the_true_answers_to_undecided_tests_give_a_box_that_holds_the_next_state(cases):
    undecided = 0
    for people, boxes, box in cases:
        states = [state for state in corners(box) if contains(people, box, state)]
        for mover in range(people.n):
            results, pending = [], [()]
            for guesses in pending:
                if boxes.play(cells := list(box), mover, guesses):
                    results.append(cells)
                else:
                    pending += [(*guesses, False), (*guesses, True)]
            for cells in results:
                caught = {i for i, cell in enumerate(cells) if cell.status == INFECTED != box[i].status}
                beside = {j for i in caught for j, _ in people.neighbours(i)}
                assert all(i in beside for i, cell in enumerate(cells) if cell.status == AT_RISK)
                assert box[mover].status != SAFE or cells[mover].low >= box[mover].low
            undecided += len(results) > 1
            for state in states:
                following = rules.epoch(people, state, mover)
                assert any(contains(people, cells, following) for cells in results)
    assert undecided > 50


def test_a_widened_box_holds_the_first_and_is_closed_under_its_group_with_no_room_to_spare(cases):
    rng, widened = random.Random(1), 0
    for people, boxes, box in cases:
        states = [state for state in corners(box) if contains(people, box, state)]
        if states and all(cell.status != AT_RISK for cell in box):
            group = [i for i, cell in enumerate(box) if cell.status == SAFE and rng.random() < 0.7]
            wide = boxes.widen(box, group)
            assert all(contains(people, wide, state) for state in states)
            assert [wide[i].high for i in group] == [boxes.responses(wide, i)[1] for i in group]
            assert all(
                wide[i] == (cell._replace(high=wide[i].high) if i in group else cell) for i, cell in enumerate(box)
            )
            widened += any(wide[i].high < 1 for i in group)
    assert widened > 5
