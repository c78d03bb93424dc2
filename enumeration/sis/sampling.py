"""Random runs of the game, compiled. Coins are 63-bit integers against thresholds, and play is on integers too.

Run k depends on the seed and on k alone. Every person has a coin of their own at every step, used or not, so runs with
different parameters share their randomness.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enumeration.budget import Budget
from enumeration.compiled import GOLDEN, below, interruptible, kernel, mix, stream
from enumeration.sis.coins import Coins, coins_of
from enumeration.sis.people import Rates
from enumeration.sis.rules import Pairs
from enumeration.sis.stage.elimination import SOCIAL, Limits
from enumeration.sis.stage.kernel import (
    Adjacency,
    Bytes,
    Counts,
    Crowd,
    Indices,
    Tastes,
    crowd_of,
    flip,
    graph_of,
    play,
    tastes_of,
)

START, EPIDEMIC, UNIFORM_ZERO, WEIGHTED_ZERO, NETWORK = range(1, 6)  # What a random stream is for.
MOST_MARKS = 1_000


class Networks(NamedTuple):
    """Graphs of one size, a row for each. With only one, every run uses it."""

    starts: Indices
    links: Indices


def stacked(n: int, networks: Iterable[Pairs]) -> Networks:
    """The networks, each of n people, as the kernel takes them."""
    starts, links = zip(*(graph_of(n, pairs) for pairs in networks), strict=True)
    return Networks(np.array(starts), np.array(links))


@dataclass(frozen=True)
class Runs:
    """What all the runs of one call share. `start` is the people sick at first, or how many to draw at random."""

    limits: Limits
    rates: Rates
    start: frozenset[int] | int
    steps: int
    seed: int

    @property
    def stride(self) -> int:
        """The steps from one mark to the next."""
        return max(1, math.ceil(self.steps / MOST_MARKS))

    @property
    def marks(self) -> list[int]:
        """The steps at which the sick are counted: evenly spaced, and then the last."""
        return [*range(0, self.steps, self.stride), self.steps]


class RunRecords(NamedTuple):
    """For each run: the steps taken, the number sick at each mark, and the transmissions of two patients zero.

    For each person, `infections` counts the runs that end with them sick, and `ever_sick` those in which they ever are.
    """

    time: NDArray[np.int64]
    sick: Counts
    r0: NDArray[np.int64]
    r_star: NDArray[np.int64]
    infections: NDArray[np.int64]
    ever_sick: NDArray[np.int64]


class _Schedule(NamedTuple):
    """`Runs` as the kernel takes them. Those `fixed` are sick at first, or else so many are `drawn`."""

    fixed: Bytes
    drawn: int
    steps: int
    stride: int
    seed: int
    first: int


def outcomes(networks: Networks, plan: Runs, runs: range, budget: Budget, history: Bytes | None = None) -> RunRecords:
    """The records of these runs. `history[t]` receives each person's health and action at step t of the first."""
    n = networks.starts.shape[1] - 1
    fixed, drawn = np.zeros(n, np.uint8), 0
    if isinstance(plan.start, int):
        drawn = plan.start
    else:
        fixed[list(plan.start)] = 1
    time, r0, r_star = np.zeros((3, len(runs)), np.int64)
    found = RunRecords(time, np.zeros((len(runs), len(plan.marks)), np.int32), r0, r_star, *np.zeros((2, n), np.int64))
    interruptible(
        budget,
        _run_many,
        networks,
        tastes_of(n, plan.limits),
        coins_of(plan.rates, np.diff(networks.starts).max(axis=0).tolist()),
        _Schedule(fixed, drawn, plan.steps, plan.stride, plan.seed, runs.start),
        crowd_of(n),
        found,
        np.zeros((0, 2, n), np.uint8) if history is None else history,
    )
    return found


def network_seed(seed: int, run: int) -> int:
    """The seed of the fresh network of one run."""
    return int(stream(seed, run, NETWORK))


@kernel
def _coin(counter: np.uint64, threshold: np.uint64) -> np.bool_:
    return mix(counter) >> np.uint64(1) < threshold


@kernel
def take_step(graph: Adjacency, coins: Coins, counter: np.uint64, crowd: Crowd) -> int:
    """After `play`: toss everyone's coin, and then apply all the changes. Returns the change in the number sick."""
    thresholds, rows = coins
    sick, contacts, changing, changes = crowd.sick, crowd.contacts, crowd.queue, np.uint32(0)
    for i in range(len(sick)):
        counter += GOLDEN
        # Branches on the health and on the coin would often be mispredicted.
        place = np.uint32(rows[i] + (1 - sick[i]) * (1 + contacts[i]))
        changing[changes] = i  # It is overwritten unless the coin says that i changes.
        changes += np.uint32(_coin(counter, thresholds[place]))
    total = 0
    for k in range(changes):
        total += flip(graph, crowd, changing[k])
    return total


@kernel
def heal_all(crowd: Crowd) -> None:
    """Make everyone healthy."""
    crowd.sick.fill(0)
    crowd.sick_neighbours.fill(0)


@kernel
def _transmissions(
    graph: Adjacency, tastes: Tastes, coins: Coins, zero: np.uint32, counter: np.uint64, crowd: Crowd, halt: Counts
) -> int:
    """The transmissions by a patient zero until they heal. Each of their edges has a coin, so that all count."""
    heal_all(crowd)
    flip(graph, crowd, zero)
    neighbours = graph.links[graph.starts[zero] : graph.starts[zero + 1]]
    reached, count = np.empty_like(neighbours), 0
    while crowd.sick[zero] and not halt[0]:
        play(graph, tastes, crowd)
        hits, possible = 0, False
        for j in neighbours:
            if crowd.status[zero] == SOCIAL and crowd.status[j] == SOCIAL and not crowd.sick[j]:
                threshold = coins.thresholds[coins.rows[j] + 2]  # With one contact.
                possible |= threshold > 0
                counter += GOLDEN
                crowd.contacts[j] -= 1
                if _coin(counter, threshold):
                    reached[hits] = j
                    hits += 1
        if not count and not possible:
            break  # Nothing can change until patient zero heals.
        count += hits
        take_step(graph, coins, counter, crowd)
        counter += np.uint64(len(crowd.sick)) * GOLDEN
        for j in reached[:hits]:
            if not crowd.sick[j]:
                flip(graph, crowd, j)
    return count


@kernel
def _run_many(
    networks: Networks,
    tastes: Tastes,
    coins: Coins,
    schedule: _Schedule,
    crowd: Crowd,
    found: RunRecords,
    history: Bytes,
    halt: Counts,
) -> None:
    fixed, drawn, steps, stride, seed, first = schedule
    n, sick, was_sick = len(fixed), crowd.sick, np.empty_like(fixed)
    for k in range(len(found.time)):
        if halt[0]:
            return
        graph = Adjacency(networks.starts[k % len(networks.starts)], networks.links[k % len(networks.links)])
        heal_all(crowd)
        was_sick.fill(0)
        count, counter = 0, stream(seed, first + k, START)
        for i in range(n):  # Knuth's selection sampling, when the start is random.
            counter += GOLDEN
            if fixed[i] or (count < drawn and below(counter, n - i) < drawn - count):
                count += flip(graph, crowd, np.uint32(i))
        t, counter = 0, stream(seed, first + k, EPIDEMIC)
        while not halt[0]:
            play(graph, tastes, crowd)
            for i in range(n):
                was_sick[i] |= sick[i]
            if t < len(history) and k == 0:
                for i in range(n):
                    history[t, 0, i], history[t, 1, i] = sick[i], crowd.status[i] == SOCIAL
            if t % stride == 0:
                found.sick[k, t // stride] = count
            if not count or t == steps:
                break
            count += take_step(graph, coins, counter, crowd)
            t, counter = t + 1, counter + np.uint64(n) * GOLDEN
        found.time[k], found.sick[k, -1] = t, count
        for i in range(n):
            found.infections[i] += sick[i]
            found.ever_sick[i] += was_sick[i]
        counter = stream(seed, first + k, UNIFORM_ZERO)
        found.r0[k] = _transmissions(graph, tastes, coins, np.uint32(below(counter, n)), counter, crowd, halt)
        if len(graph.links):  # An end of a random edge is a person drawn in proportion to degree.
            counter = stream(seed, first + k, WEIGHTED_ZERO)
            zero = graph.links[below(counter, len(graph.links))]
            found.r_star[k] = _transmissions(graph, tastes, coins, zero, counter, crowd, halt)
