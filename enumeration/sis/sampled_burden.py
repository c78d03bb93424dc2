"""The burden of random runs that are cut off after some steps. Run k is the very run k of `sampling`."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enumeration.budget import Budget
from enumeration.compiled import GOLDEN, interruptible, kernel, stream
from enumeration.sis.coins import Coins, coins_of
from enumeration.sis.sampling import EPIDEMIC, Runs, heal_all, take_step
from enumeration.sis.stage.kernel import (
    Adjacency,
    Counts,
    Crowd,
    Floats,
    Indices,
    Tastes,
    crowd_of,
    flip,
    losses,
    play,
    tastes_of,
)
from enumeration.sis.tallies import Sums


@dataclass(frozen=True)
class BurdenTally:
    """How often each value of each total came up, in the order of `StepCosts`, and each person's steps of sickness.

    `unfinished` is the number of runs in which someone was still sick at the end.
    """

    totals: list[Counter[float]]
    people: list[Sums]
    unfinished: int

    def __add__(self, other: "BurdenTally") -> "BurdenTally":
        return BurdenTally(
            [mine + theirs for mine, theirs in zip(self.totals, other.totals, strict=True)],
            list(map(Sums.joined, self.people, other.people)),
            self.unfinished + other.unfinished,
        )


class _Records(NamedTuple):
    """For each run: its totals, each person's steps of sickness, and the number sick at its end."""

    totals: Floats
    people: NDArray[np.int64]
    left: Counts


def burden_tally(graph: Adjacency, costs: Floats, plan: Runs, runs: range, budget: Budget) -> BurdenTally:
    """The tally of these runs. `costs` are as `float_costs` gives them, and the welfare lost is in their unit."""
    assert isinstance(plan.start, frozenset)
    n, start = len(graph.starts) - 1, np.array(sorted(plan.start), np.uint32)
    found = _Records(np.zeros((len(runs), 5)), np.zeros((len(runs), n), np.int64), np.zeros(len(runs), np.int32))
    tastes, coins = tastes_of(n, plan.limits), coins_of(plan.rates, np.diff(graph.starts).tolist())
    schedule = plan.steps, plan.seed, runs.start
    interruptible(budget, _run_many, graph, tastes, coins, costs, start, schedule, crowd_of(n), found)
    totals = [Counter(column.tolist()) for column in found.totals.T]
    return BurdenTally(totals, Sums.of_columns(found.people), int(np.count_nonzero(found.left)))


@kernel
def _run_many(
    graph: Adjacency,
    tastes: Tastes,
    coins: Coins,
    costs: Floats,
    start: Indices,
    schedule: tuple[int, int, int],
    crowd: Crowd,
    found: _Records,
    halt: Counts,
) -> None:
    steps, seed, first = schedule
    sick, was_sick = crowd.sick, np.empty_like(crowd.sick)
    for k in range(len(found.left)):
        if halt[0]:
            return
        heal_all(crowd)
        count, counter = 0, stream(seed, first + k, EPIDEMIC)
        for person in start:
            count += flip(graph, crowd, person)
        time, sick_steps, infections, isolated_steps, welfare_lost = 0, 0, 0, 0, 0.0
        while count and time < steps and not halt[0]:
            play(graph, tastes, crowd)
            isolated, lost = losses(graph, crowd, costs)
            time, sick_steps = time + 1, sick_steps + count
            isolated_steps, welfare_lost = isolated_steps + isolated, welfare_lost + lost
            for i in range(len(sick)):
                was_sick[i] = sick[i]
            count += take_step(graph, coins, counter, crowd)
            counter += np.uint64(len(sick)) * GOLDEN
            for i in range(len(sick)):
                found.people[k, i] += was_sick[i]
                infections += sick[i] > was_sick[i]
        totals = found.totals[k]
        totals[0], totals[1], totals[2] = time, sick_steps, infections
        totals[3], totals[4] = isolated_steps, welfare_lost
        found.left[k] = count
