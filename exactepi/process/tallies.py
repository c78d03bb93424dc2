"""Counting the outcomes of random runs, on any workers, and estimating a law from the counts."""

import contextlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, cast

import numpy as np

from enumeration.budget import Budget, OutOfBudget, Stop
from enumeration.process.rules import Population
from enumeration.process.sampling.runs import RunBlock, samples, warm_up
from enumeration.process.sampling.uniform import RandomAgents
from enumeration.process.sampling.walk import Reals, Whole
from enumeration.rationals import fraction
from exactepi.process.inputs import LawRequest, Setup
from exactepi.process.outcomes import Key, Profile, arranged, check_listing
from exactepi.results.distribution import Sampled
from exactepi.running.work import budgeted
from exactepi.running.workers import Workers
from exactepi.values import estimates
from exactepi.values.labels import ByLabel
from exactepi.values.numbers import printable
from exactepi.values.quantities import Estimate, Quantity

_ENTRIES_IN_A_SUM = 10  # A long fraction takes the room of about so many entries of a profile.


@dataclass(frozen=True)
class Counting:
    """What is counted of each run: its outcome of the kind `of` after `epochs`, with actions to so many `decimals`.

    With `in_the_limit`, a run counts only if it has settled by then, and by the infected set in which it will end.
    """

    of: str
    epochs: int
    decimals: int | None = None
    in_the_limit: bool = False


@dataclass
class Tally:
    """How often each agent was infected and each outcome came up, among the runs that count."""

    infected: Whole
    outcomes: Counter[Key] = field(default_factory=Counter)
    cut: int = 0  # Runs that were begun and did not settle.
    stopped: Stop | None = None

    @property
    def runs(self) -> int:
        """The number of runs that were begun."""
        return self.outcomes.total() + self.cut

    def chance(self, count: int) -> Estimate:
        """The probability of what so many runs had. Its interval holds however the runs cut short would have ended."""
        none, every = estimates.frequency(count, self.runs), estimates.frequency(count + self.cut, self.runs)
        return replace(estimates.frequency(count, self.runs - self.cut), lower=none.lower, upper=every.upper)

    def mean(self, least: int, most: int) -> Estimate:
        """The mean of outcomes that are numbers from `least` to `most`, with an interval of the same kind."""
        values = cast(Counter[Fraction], self.outcomes)
        low, high = (estimates.mean(values + Counter({Fraction(x): self.cut}), least, most) for x in (least, most))
        return replace(estimates.mean(values, least, most), lower=low.lower, upper=high.upper)


def tally_runs(setup: Setup, plan: LawRequest, counting: Counting, workers: Workers, budget: Budget) -> Tally:
    """Count the runs in order, as far as the first that the budget cut short. Later ones would favour the quick."""
    members = setup.lumped(budget).members if counting.of in ("set", "actions") else (range(setup.n),)
    population = setup.populated(budget)
    tasks = [(population, setup.random, members, runs, plan, counting) for runs in workers.shares(plan.samples)]
    parts: dict[int, Tally] = {}
    total = Tally(np.zeros(setup.n, np.int64))
    budget.status = lambda: f"{sum(part.runs for part in parts.values()):,} of {plan.samples:,} runs"
    unfinished = replace(total, cut=1)
    try:
        with contextlib.closing(workers.each(_tally_part, tasks, budget)) as results:
            for index, part in results:
                if isinstance(part, Exception):
                    raise part
                parts[index] = part
    except OutOfBudget as reason:
        unfinished.stopped = reason.stop
    for index in range(len(tasks)):
        part = parts.get(index, unfinished)
        total = Tally(
            total.infected + part.infected, total.outcomes + part.outcomes, total.cut + part.cut, part.stopped
        )
        if total.stopped:
            break
    return total


def _tally_part(
    population: Population,
    random: RandomAgents,
    members: Sequence[Sequence[int]],
    runs: range,
    plan: LawRequest,
    counting: Counting,
) -> Tally:
    warm_up()
    tally = Tally(np.zeros(population.n, np.int64))
    actions: Literal["float", "exact"] | None = None
    if counting.of in ("actions", "action-sum"):
        actions = "exact" if counting.decimals is None else "float"
    entries = {"actions": population.n, "action-sum": _ENTRIES_IN_A_SUM}.get(counting.of, len(members))
    with budgeted(plan.timeout, "fewer --samples") as budget:
        try:
            for block in samples(population, counting.epochs, plan.seed, runs, actions, budget, random):
                if counting.in_the_limit:
                    tally.cut += int((block.stopped == counting.epochs).sum())
                    block = _limits(block, counting.epochs, population)
                tally.infected += block.infected.sum(axis=0)
                tally.outcomes.update(_outcomes(block, members, counting))
                check_listing(len(tally.outcomes), entries)
        except OutOfBudget as reason:
            tally.cut, tally.stopped = tally.cut + 1, reason.stop
    return tally


def _limits(block: RunBlock, epochs: int, population: Population) -> RunBlock:
    """The runs that settled, each as it will end."""
    settled = block.stopped < epochs
    infected = block.infected[settled]
    if population.recovery:  # Nobody is infected again, and the infected recover.
        infected[:] = False
    return RunBlock(infected, None, block.stopped[settled])


def _outcomes(block: RunBlock, members: Sequence[Sequence[int]], counting: Counting) -> Counter[Key]:
    if block.actions is not None:
        return _outcomes_of_actions(block.actions, members, counting)
    if counting.of == "size":
        return Counter(block.infected.sum(axis=1).tolist())
    order, starts = np.concatenate(members), np.cumsum([0, *map(len, members[:-1])])
    censuses = np.add.reduceat(block.infected[:, order], starts, 1, np.int64)
    return Counter(map(tuple, censuses.tolist()))


def _outcomes_of_actions(actions: Reals, members: Sequence[Sequence[int]], counting: Counting) -> Counter[Key]:
    decimals = counting.decimals
    values = actions.sum(axis=1, keepdims=True) if counting.of == "action-sum" else actions
    if decimals is not None:
        values = np.rint(values * 10**decimals)

    def number(value: float) -> Fraction:
        return printable(fraction(value)) if decimals is None else Fraction(int(value), 10**decimals)

    def profile(row: Sequence[float]) -> Profile:
        parts = (sorted(Counter(row[i] for i in group).items(), reverse=True) for group in members)
        return tuple(tuple((number(x), k) for x, k in part) for part in parts)

    outcomes: Counter[Key] = Counter()
    for row, count in Counter(map(tuple, values.tolist())).items():
        outcomes[number(row[0]) if counting.of == "action-sum" else profile(row)] += count
    return outcomes


def estimated(setup: Setup, plan: LawRequest, tally: Tally, sizes: range) -> Sampled:
    """The law, the mean and each agent's risk that a tally suggests. `sizes` are the numbers that can be infected."""
    masses: dict[Key, Quantity] = {key: tally.chance(count) for key, count in tally.outcomes.items()}
    all_seen = plan.of == "size" and len(masses) == len(sizes)
    law = arranged(plan.of, setup, masses, Fraction(0) if all_seen else tally.chance(0), plan.expand)
    ends = {"size": (sizes[0], sizes[-1]), "action-sum": (0, setup.n)}.get(plan.of)
    risks: list[Quantity] = [tally.chance(int(count)) for count in tally.infected]
    mean = tally.mean(*ends) if ends else None
    return Sampled(law=law, mean=mean, infection=ByLabel(setup.network.labels, risks), runs=tally.runs)
