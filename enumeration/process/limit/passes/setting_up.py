"""A process as a pass reads it, in either arithmetic."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from enumeration.process.limit.passes import machine_ends
from enumeration.process.limit.passes.layout import (
    AROUND,
    AT_RISK,
    END_OF_LINKS,
    FACTS,
    FIELD_ROWS,
    FIRST_KNOWN,
    FIRST_LINK,
    HEALTHY,
    INFECTED,
    LARGEST_COMMON,
    MASS,
    NEIGHBOUR,
    RISING,
    START,
    TAU,
    WHOLE_WEIGHT,
    AgentArrays,
    Array,
    End,
)
from enumeration.process.limit.passes.machine_ends import NAMED, PLACES, TAG_BITS, UNKNOWN
from enumeration.process.limit.passes.moves import forget
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.lumping import ONE, ZERO, Classes, response

# Masses count in units of one over this. Python's integers can afford more places.
MACHINE_WHOLE, RATIONAL_WHOLE = 2**62, 2**256
MACHINE_AGENTS = 62  # A set of agents must fit in a positive machine integer.
# Below this a product of floats could underflow, and then a relative bound on rounding would no longer hold.
SMALLEST = mpq(1, 10**60)
# An agent with d neighbours has 4^d responses to initial actions and 1. They are listed up to this d.
LISTED_NEIGHBOURS = 6


class Encoded(NamedTuple):
    """The agents, the first box with all the mass, and the class of each agent."""

    agents: AgentArrays
    start: Array
    home: Sequence[int]

    @property
    def compiled(self) -> bool:
        """Whether its arrays are for compiled code."""
        return self.start.dtype != object


def rational_model(classes: Classes, rules: BoxRules) -> Encoded:
    """The process with rationals for ends."""
    actions = [mpq(classes.start[c].action) for c in rules.home]
    facts = np.zeros((classes.n, FACTS), object)
    facts[:, AROUND] = [sum(1 << j for j in neighbours) for neighbours in rules.neighbours]
    degrees = np.array([len(links) for links in rules.links], object)
    facts[:, END_OF_LINKS] = degrees.cumsum()
    facts[:, FIRST_LINK] = facts[:, END_OF_LINKS] - degrees
    facts[:, START] = actions
    agents = AgentArrays(
        facts=facts,
        links=np.array([(j, 0) for neighbours in rules.neighbours for j in neighbours], object).reshape(-1, 2),
        weights=np.array([weight for links in rules.links for _, weight in links], object),
        tau=np.array(rules.tau, object),
        known=np.zeros(0, object),
        later_twins=sum(1 << i for i in range(1, classes.n) if rules.home[i] == rules.home[i - 1]),
        one=ONE,
        rational=True,
    )
    infected = sum(1 << i for i, c in enumerate(rules.home) if classes.start[c].clock)
    return Encoded(agents, first_box(agents, infected, RATIONAL_WHOLE), rules.home)


def first_box(agents: AgentArrays, infected: int, mass: int) -> Array:
    """The box that holds the initial state alone."""
    n = len(agents.facts)
    box = np.zeros((n + FIELD_ROWS, 2), object)
    box[:n] = agents.facts[:, START, None]
    box[INFECTED] = infected
    box[HEALTHY] = box[AT_RISK] = (1 << n) - 1 - infected
    box[RISING] = infected & sum(1 << i for i in range(n) if agents.facts[i, START] < agents.one)
    box[MASS] = mass
    forget(agents, box)
    return box


def machine_model(model: Encoded) -> Encoded | None:
    """The rational model with `machine_ends` for ends, or None if it is too large or its numbers are too small.

    Its arrays still hold Python's numbers, so that it can be interpreted too.
    """
    exact, n = model.agents, len(model.home)
    spans = [slice(*exact.facts[i, [FIRST_LINK, END_OF_LINKS]]) for i in range(n)]
    # Only ratios matter, so each agent's weights are scaled into the range of floats.
    weights = [weight / max(exact.weights[span]) for span in spans for weight in exact.weights[span]]
    if n > MACHINE_AGENTS or min([*weights, *exact.tau]) < SMALLEST:
        return None
    facts, links, known = exact.facts.copy(), exact.links.copy(), list[int]()
    for i, span in enumerate(spans):
        start, tau, listed = exact.facts[i, START], exact.tau[i], first_responses(exact, i)
        vocabulary = exact_ends([start, tau, *sorted(set(listed))])
        facts[i, START], facts[i, TAU] = vocabulary[start], vocabulary[tau]
        facts[i, FIRST_KNOWN] = len(known) if listed else UNKNOWN
        known += [vocabulary[action] for action in listed]
        # An agent with named ends gets no other short ones, since one could share its leading bits with a name.
        if all(end != UNKNOWN and machine_ends.is_short(end) for end in vocabulary.values()):
            whole = _whole_numbers(exact.weights[span])
            facts[i, LARGEST_COMMON] = min(2**42, 2**62 // (max(1, sum(whole)) * int(tau.denominator)))
            if facts[i, LARGEST_COMMON]:
                links[span, WHOLE_WEIGHT] = whole
    agents = AgentArrays(
        facts=facts,
        links=links,
        weights=np.array([float(weight) for weight in weights], object),
        tau=np.array([float(tau) for tau in exact.tau], object),
        known=np.array(known, object),
        later_twins=exact.later_twins,
        one=machine_ends.ONE,
        rational=False,
    )
    return Encoded(agents, first_box(agents, model.start[INFECTED], MACHINE_WHOLE), model.home)


def in_machine_arrays(model: Encoded) -> Encoded:
    """The same model, for compiled code."""
    agents = model.agents
    integers = {name: getattr(agents, name).astype(np.int64) for name in ("facts", "links", "known")}
    agents = agents._replace(weights=agents.weights.astype(float), tau=agents.tau.astype(float), **integers)
    return Encoded(agents, model.start.astype(np.int64), model.home)


def first_responses(agents: AgentArrays, i: int) -> list[mpq]:
    """Agent i's best response as each neighbour in turn is healthy or infected, and at its initial action or at 1."""
    links = range(agents.facts[i, FIRST_LINK], agents.facts[i, END_OF_LINKS])
    if len(links) > LISTED_NEIGHBOURS:
        return []
    sums = [(ZERO, ZERO)]
    for link in links:
        weight = agents.weights[link]
        at_start = weight * agents.facts[agents.links[link, NEIGHBOUR], START]
        terms = [(ZERO, at_start), (ZERO, weight), (at_start, ZERO), (weight, ZERO)]
        sums = [(infected + more, healthy + other) for (infected, healthy), (more, other) in product(sums, terms)]
    return [mpq(response(agents.tau[i], infected, healthy)) for infected, healthy in sums]


def exact_ends(actions: Sequence[mpq]) -> dict[mpq, End]:
    """An exact end for each action, or UNKNOWN if an earlier one has the same leading bits."""
    ends: dict[mpq, End] = {}
    taken = set()
    for action in dict.fromkeys(actions):
        leading, rest = divmod(int(action.numerator) << PLACES, int(action.denominator))
        if action in (ZERO, ONE):
            ends[action] = int(action) * machine_ends.ONE
            continue
        if leading in taken:
            ends[action] = UNKNOWN
        elif action.denominator <= machine_ends.LONGEST_DENOMINATOR:
            ends[action] = machine_ends.short_end(int(action.numerator), int(action.denominator))
        elif leading % 2 and not rest:  # It is one of the rounded numbers.
            ends[action] = leading << TAG_BITS
        else:
            ends[action] = leading << TAG_BITS | NAMED
        taken.add(leading)
    return ends


def _whole_numbers(weights: Array) -> list[int]:
    """The least whole numbers in the same ratios."""
    scale = math.lcm(*(int(weight.denominator) for weight in weights))
    whole = [int(weight * scale) for weight in weights]
    shared = math.gcd(*whole)
    return [weight // shared for weight in whole]
