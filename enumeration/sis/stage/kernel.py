"""The strategy played, compiled, on integers alone. It follows `eliminate`, but only visits those in doubt."""

from fractions import Fraction
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from enumeration.compiled import kernel
from enumeration.sis.people import Personal, combined, each
from enumeration.sis.rules import Pairs
from enumeration.sis.stage.elimination import ISOLATED, SOCIAL, UNDECIDED, ByHealth, Limits

Bytes: TypeAlias = NDArray[np.uint8]
Counts: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uint32]  # Unsigned, which spares the checks for negative indices.

TINY = 2.0**-1000


class Adjacency(NamedTuple):
    """Person i's neighbours are `links[starts[i]:starts[i + 1]]`, in order."""

    starts: Indices
    links: Indices


class Tastes(NamedTuple):
    """`Limits` as arrays, by health (1 is sick) and then by person."""

    strict: Counts
    weak: Counts
    sick_give_way: bool


class Crowd(NamedTuple):
    """A state, and what `play` finds in it. The last four are room to work in."""

    sick: Bytes
    sick_neighbours: Counts
    status: Counts
    contacts: Counts  # Of the healthy: their socialising sick neighbours, if they socialise themselves.
    least: Counts
    most: Counts
    doubtful: Indices
    queue: Indices


def graph_of(n: int, pairs: Pairs) -> Adjacency:
    """The network as lists of neighbours."""
    first, second = np.fromiter(chain.from_iterable(pairs), np.uint32).reshape(-1, 2).T
    arcs = np.concatenate([first, second], dtype=np.int64)
    starts = np.concatenate([[0], np.cumsum(np.bincount(arcs, minlength=n))]).astype(np.uint32)
    arcs <<= 32
    arcs |= np.concatenate([second, first])
    arcs.sort()
    return Adjacency(starts, arcs.astype(np.uint32))


def tastes_of(n: int, limits: Limits) -> Tastes:
    """The limits as arrays."""

    def table(numbers: ByHealth) -> Counts:
        return np.array([each(numbers.healthy, n), each(numbers.sick, n)], np.int32)

    return Tastes(table(limits.strict), table(limits.weak), limits.sick_give_way)


def positive_float(number: Fraction) -> float:
    """The nearest float, but never 0 for a positive number, so that a sum of such floats is 0 only if it truly is."""
    return max(float(number), TINY) if number else 0.0


def float_costs(
    n: int, c0: Personal[Fraction], c1: Personal[Fraction], c2: Personal[Fraction]
) -> tuple[Floats, Fraction]:
    """Rows of each person's c0, c1 and c2 in multiples of a unit, and that unit, which is the largest c0."""
    unit = max(each(c0, 1))

    def in_units(cost: Fraction, worth: Fraction) -> float:
        # A cost above c0 is never paid, as its owner isolates instead. Capped, none can overflow.
        return positive_float(min(cost, worth) / unit)

    return np.array([each(combined(in_units, cost, c0), n) for cost in (c0, c1, c2)]), unit


def crowd_of(n: int) -> Crowd:
    """A crowd in which everyone is healthy."""
    sick_neighbours, status, contacts, least, most = np.zeros((5, n), np.int32)
    doubtful, queue = np.zeros((2, n), np.uint32)
    return Crowd(np.zeros(n, np.uint8), sick_neighbours, status, contacts, least, most, doubtful, queue)


@kernel
def flip(graph: Adjacency, crowd: Crowd, i: np.uint32) -> int:
    """Change a person's health. Returns the change in the number sick."""
    change = -1 if crowd.sick[i] else 1
    crowd.sick[i] ^= 1
    for e in range(graph.starts[i], graph.starts[i + 1]):
        crowd.sick_neighbours[graph.links[e]] += change
    return change


@kernel
def play(graph: Adjacency, tastes: Tastes, crowd: Crowd) -> None:
    """Fill in each person's status, and the contacts of the healthy."""
    starts, links = graph
    strict, weak, sick_give_way = tastes
    sick, sick_neighbours, status, contacts, least, most, doubtful, queue = crowd
    # Whoever would socialise even if all their rivals did is settled at once. The others are in doubt.
    doubts = 0
    for person in range(len(sick)):
        degree = np.int32(starts[person + 1] - starts[person])
        rivals = degree - sick_neighbours[person] if sick[person] else sick_neighbours[person]
        in_doubt = rivals > strict[sick[person], person]
        most[person], contacts[person] = rivals, sick_neighbours[person]
        status[person] = UNDECIDED if in_doubt else SOCIAL
        doubtful[np.uint32(doubts)] = person
        doubts += in_doubt  # Here and in `sure`, a branch would be mispredicted half the time.
    # Of those, whoever meets too many of the settled isolates.
    queued = 0
    for k in range(doubts):
        i, sure = doubtful[k], 0
        for e in range(starts[i], starts[i + 1]):
            sure += (sick[links[e]] != sick[i]) & (status[links[e]] == SOCIAL)
        least[i] = sure
        if sure > weak[sick[i], i]:
            status[i], queue[queued] = ISOLATED, i
            queued += 1
    # Each choice may settle some rivals the other way.
    head = 0
    while head < queued < doubts:
        i = queue[head]
        head += 1
        for e in range(starts[i], starts[i + 1]):
            j = links[e]
            if status[j] == UNDECIDED and sick[j] != sick[i]:
                if status[i] == SOCIAL:
                    least[j] += 1
                else:
                    most[j] -= 1
                if least[j] > weak[sick[j], j] or most[j] <= strict[sick[j], j]:
                    status[j] = SOCIAL if status[i] == ISOLATED else ISOLATED
                    queue[queued] = j
                    queued += 1
    # The rule settles the rest, and those who isolate have no contacts.
    for k in range(doubts):
        i = doubtful[k]
        if status[i] == UNDECIDED:
            status[i] = ISOLATED if bool(sick[i]) == sick_give_way else SOCIAL
        if status[i] == ISOLATED and sick[i]:
            for e in range(starts[i], starts[i + 1]):
                contacts[links[e]] -= 1
    for k in range(doubts):
        if status[doubtful[k]] == ISOLATED:
            contacts[doubtful[k]] = 0


@kernel
def _enter(graph: Adjacency, tastes: Tastes, crowd: Crowd, free: int, state: int) -> None:
    """Give the first `free` people the health that a bit mask says, and play."""
    for i in range(free):
        if crowd.sick[i] != state >> i & 1:
            flip(graph, crowd, np.uint32(i))
    play(graph, tastes, crowd)


@kernel
def tabulate(
    graph: Adjacency, tastes: Tastes, crowd: Crowd, beta: Floats, first: int, table: Bytes, reach: Floats
) -> None:
    """Fill the table with each healthy person's contacts, for the bit masks from `first` on.

    People beyond the table's columns keep their health. If the last of them is sick, they are a patient zero, and
    `reach` receives the sum of β over their contacts.
    """
    free, last = table.shape[1], len(crowd.sick) - 1
    for row in range(len(table)):
        _enter(graph, tastes, crowd, free, first + row)
        for i in range(free):
            table[row, i] = 0 if crowd.sick[i] else crowd.contacts[i]
        if last >= free and crowd.sick[last] and crowd.status[last] == SOCIAL:
            for e in range(graph.starts[last], graph.starts[last + 1]):
                j = graph.links[e]
                if crowd.status[j] == SOCIAL and not crowd.sick[j]:
                    reach[row] += beta[j]


@kernel
def losses(graph: Adjacency, crowd: Crowd, costs: Floats) -> tuple[int, float]:
    """After `play`: the number who isolate, and the welfare lost. `costs` are as `float_costs` gives them."""
    starts, links = graph
    sick, status = crowd.sick, crowd.status
    isolated, lost = 0, 0.0
    for i in range(len(sick)):
        if status[i] == ISOLATED:
            isolated += 1
            lost += costs[0, i]
        elif sick[i]:
            met = 0
            for e in range(starts[i], starts[i + 1]):
                met += (sick[links[e]] == 0) & (status[links[e]] == SOCIAL)
            lost += costs[2, i] * met
        else:
            lost += costs[1, i] * crowd.contacts[i]
    return isolated, lost


@kernel
def tabulate_costs(
    graph: Adjacency, tastes: Tastes, crowd: Crowd, costs: Floats, risks: Floats, first: int, out: Floats
) -> None:
    """Fill `out` with what a step adds to the burden, in the order of `StepCosts`, for the bit masks from `first` on.

    `risks[i, k]` is free person i's chance of falling sick with k contacts.
    """
    for row in range(len(out)):
        _enter(graph, tastes, crowd, len(risks), first + row)
        sick, infections = 0, 0.0
        for i in range(len(risks)):
            sick += crowd.sick[i]
            infections += risks[i, 0 if crowd.sick[i] else crowd.contacts[i]]
        out[row, 0], out[row, 1], out[row, 2] = sick > 0, sick, infections
        out[row, 3], out[row, 4] = losses(graph, crowd, costs)
