"""Each stopping rule as a statement: from a state that it accepts, no ordering of the literal rules infects anyone.

The states here are made up, and need not be reachable. Outlines and the sampler judge a run and not a state, so
test_literal.py holds those two to `settled` along runs.
"""

import random
from dataclasses import replace

import pytest
from gmpy2 import mpq
from process_cases import ACTIONS, fast_rules, make_population, timed_point

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.recovery.timed_boxes import time_left
from enumeration.process.settled import settled
from enumeration.process.states.boxes import BoxRules, finished
from enumeration.process.states.lumping import View, lump

DEPTH = 4  # An agent recovers, it moves, and a neighbour rises: that takes three epochs.


def by_counts(people, state):
    classes = lump(people, state)
    return View(classes, classes.start).settled()


def by_boxes(people, state):
    classes = lump(people, state)
    if people.recovery:
        return time_left(timed_point(classes, people, state)) is not None
    return finished(BoxRules(classes, Budget()).point(classes.start))


def infects(people, state):
    """Whether some ordering does, within `DEPTH` epochs."""
    states = {state}
    for _ in range(DEPTH):
        steps = [(old, rules.epoch(people, old, mover)) for old in states for mover in range(people.n)]
        if any(new.infected - old.infected for old, new in steps):
            return True
        states = {new for _, new in steps}
    return False


@pytest.fixture(params=[None, 4], ids=["without recovery", "with recovery"])
def states(request):
    rng, found = random.Random(0), []
    for _ in range(250):
        people = make_population(rng, request.param)
        clocks = tuple(rng.randint(1, people.recovery or 1) if rng.random() < 0.55 else 0 for _ in range(people.n))
        actions = tuple(
            rng.choice(ACTIONS if clock else [mpq(0), tau, tau, mpq(1, 2)])
            for clock, tau in zip(clocks, people.tau, strict=True)
        )
        found.append((people, rules.State(clocks, actions)))
    with fast_rules():
        yield found


def test_no_ordering_infects_anyone_from_a_state_that_a_rule_accepts(states):
    verdicts = [{rule(*case) for rule in (settled, by_counts, by_boxes)} for case in states]
    assert not any(infects(*case) for case, verdict in zip(states, verdicts, strict=True) if True in verdict)
    assert verdicts.count({True}) + verdicts.count({False}) == len(states)
    assert 20 < verdicts.count({True}) < len(states) - 20


@pytest.mark.parametrize("states", [4], indirect=True)
def test_the_search_is_deep_enough_to_refute_a_rule_that_ignores_recovery(states):
    assert any(infects(people, state) for people, state in states if settled(replace(people, recovery=None), state))
