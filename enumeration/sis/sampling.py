"""Random runs of the game, compiled. Coins are 63-bit integers against thresholds, and play is on integers too.

Run k depends on the seed and on k alone. Every person has a coin of their own at every step, used or not, so runs with
different parameters share their randomness.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from enumeration.budget import Budget
from enumeration.compiled import GOLDEN, below, interruptible, kernel, mix, stream
from enumeration.sis.stage.elimination import SOCIAL, Limits
from enumeration.sis.stage.kernel import CONTACTS, STATUS, Array, compressed, packed, play

START, EPIDEMIC, UNIFORM_ZERO, WEIGHTED_ZERO, NETWORK = range(1, 6)  # What a random stream is for.
TIME, SICK, R0, R_STAR = range(4)  # Columns of the outcomes.


@dataclass(frozen=True)
class Networks:
    """Networks of one size, stacked. With only one, every run uses it."""

    starts: Array
    links: Array


def stacked(n: int, networks: Sequence[Sequence[tuple[int, int]]]) -> Networks:
    starts, links = zip(*(compressed(n, pairs) for pairs in networks), strict=True)
    return Networks(np.array(starts), np.array(links))


@dataclass(frozen=True)
class Runs:
    """`start` is the people sick at first, or how many to draw at random."""

    limits: Limits
    beta: Fraction
    delta: Fraction
    start: frozenset[int] | int
    steps: int
    seed: int


def outcomes(networks: Networks, plan: Runs, runs: range, budget: Budget, history: Array | None = None) -> Array:
    """For each run: the steps taken, the number still sick, and the transmissions of two patients zero.

    `history[t]` receives the health and the action of each person at step t of the first run.
    """
    n = networks.starts.shape[1] - 1
    fixed = np.zeros(n, np.uint8)
    if not isinstance(plan.start, int):
        fixed[list(plan.start)] = 1
    degree = int(np.diff(networks.starts).max())
    results = np.zeros((len(runs), 4), np.int64)
    interruptible(
        budget,
        _run_many,
        networks.starts,
        networks.links,
        packed(plan.limits),
        thresholds(plan.beta, plan.delta, degree),
        fixed,
        plan.start if isinstance(plan.start, int) else 0,
        (plan.steps, plan.seed, runs.start),
        results,
        np.zeros((0, 2, n), np.uint8) if history is None else history,
    )
    return results


def thresholds(beta: Fraction, delta: Fraction, degree: int) -> Array:
    """2^63 times the chance of a change of health: for the healthy by their contacts, and last for the sick."""
    escape, table = 1 << 192, []
    for _ in range(max(degree, 1) + 1):
        table.append(((1 << 192) - escape) >> 129)
        escape = escape * (beta.denominator - beta.numerator) // beta.denominator
    return np.array([*table, int(delta * 2**63)], np.uint64)


def network_seed(seed: int, run: int) -> int:
    return int(stream(seed, run, NETWORK))


@kernel
def _coin(counter: Any, threshold: Any) -> Any:
    return mix(counter) >> np.uint64(1) < threshold


@kernel
def _flip(starts: Array, links: Array, sick: Array, sick_neighbours: Array, i: int) -> Any:
    change = 1 - 2 * np.int32(sick[i])
    sick[i] ^= 1
    for e in range(starts[i], starts[i + 1]):
        sick_neighbours[links[e]] += change
    return change


@kernel
def _step(starts: Array, links: Array, chances: Array, counter: Any, people: Any) -> int:
    """After `play`: toss everyone's coin, and then apply all the changes. Returns the change in the number sick."""
    sick, sick_neighbours, work, changing = people
    changes, healing = 0, np.int32(len(chances) - 1)
    for i in range(len(sick)):
        counter += GOLDEN
        changing[np.uint32(changes)] = i
        changes += _coin(counter, chances[np.uint32(max(work[CONTACTS, i], healing * sick[i]))])
    total = 0
    for k in range(changes):
        total += _flip(starts, links, sick, sick_neighbours, changing[k])
    return total


@kernel
def _transmissions(
    starts: Array, links: Array, limits: Array, chances: Array, zero: int, counter: Any, people: Any, halt: Array
) -> int:
    """By a patient zero, until they heal. Each of their edges has its own coin, so that all its successes count."""
    sick, sick_neighbours, work, _ = people
    sick[:], sick_neighbours[:] = 0, 0
    _flip(starts, links, sick, sick_neighbours, zero)
    reached, count = np.empty(starts[zero + 1] - starts[zero], np.uint32), 0
    while sick[zero] and not halt[0]:
        play(starts, links, sick, sick_neighbours, limits, work)
        contacts = hits = 0
        for e in range(starts[zero], starts[zero + 1]):
            j = links[e]
            if work[STATUS, zero] == SOCIAL and work[STATUS, j] == SOCIAL and not sick[j]:
                contacts += 1
                counter += GOLDEN
                work[CONTACTS, j] -= 1
                if _coin(counter, chances[1]):
                    reached[hits] = j
                    hits += 1
        if not count and not (contacts and chances[1]):
            break  # Nothing can change until patient zero heals.
        count += hits
        _step(starts, links, chances, counter, people)
        counter += np.uint64(len(sick)) * GOLDEN
        for j in reached[:hits]:
            if not sick[j]:
                _flip(starts, links, sick, sick_neighbours, j)
    return count


@kernel
def _run_many(
    all_starts: Array,
    all_links: Array,
    limits: Array,
    chances: Array,
    fixed: Array,
    drawn: int,
    numbers: tuple[int, int, int],
    results: Array,
    history: Array,
    halt: Array,
) -> None:
    (steps, seed, first), n = numbers, len(fixed)
    people = np.zeros(n, np.uint8), np.zeros(n, np.int32), np.zeros((6, n), np.int32), np.zeros(n, np.uint32)
    sick, sick_neighbours, work, _ = people
    for k in range(len(results)):
        starts, links = all_starts[k % len(all_starts)], all_links[k % len(all_links)]
        sick[:], sick_neighbours[:] = 0, 0
        count, counter = 0, stream(seed, first + k, START)
        for i in range(n):  # Knuth's selection sampling, when the start is random.
            counter += GOLDEN
            if fixed[i] or (count < drawn and below(counter, n - i) < drawn - count):
                count += _flip(starts, links, sick, sick_neighbours, i)
        t, counter = 0, stream(seed, first + k, EPIDEMIC)
        while not halt[0]:
            play(starts, links, sick, sick_neighbours, limits, work)
            if t < len(history) and not k:
                for i in range(n):
                    history[t, 0, i], history[t, 1, i] = sick[i], work[STATUS, i] == SOCIAL
            if not count or t == steps:
                break
            count += _step(starts, links, chances, counter, people)
            t, counter = t + 1, counter + np.uint64(n) * GOLDEN
        results[k, TIME], results[k, SICK] = t, count
        counter = stream(seed, first + k, UNIFORM_ZERO)
        results[k, R0] = _transmissions(starts, links, limits, chances, below(counter, n), counter, people, halt)
        if len(links):  # An end of a random edge is a person drawn in proportion to degree.
            counter = stream(seed, first + k, WEIGHTED_ZERO)
            zero = np.int64(links[below(counter, len(links))])
            results[k, R_STAR] = _transmissions(starts, links, limits, chances, zero, counter, people, halt)
