"""The limiting law, estimated from random orderings that go on until they are settled."""

import contextlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import cast

import numpy as np

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.rules import Population
from enumeration.process.sampling.runs import samples, warm_up
from enumeration.process.sampling.walk import Whole
from enumeration.process.states.explored import Explored
from enumeration.process.states.lumping import Census
from exactepi.process.inputs import LawRequest, Setup
from exactepi.process.outcomes import Key, arranged, at_rest, check_listing, sizes
from exactepi.results.distribution import Distribution, Sampled
from exactepi.running.work import budgeted, shortfall, stage
from exactepi.running.workers import Workers
from exactepi.values import estimates
from exactepi.values.errors import BudgetError
from exactepi.values.labels import ByLabel
from exactepi.values.quantities import Estimate, Quantity

ADVICE = "fewer --samples, or --jobs"
MOST_SECONDS_BESIDE = 10


@dataclass
class Tally:
    """Of the runs that settled: each census (or size, as a census of one class), and each agent's infections."""

    infected: Whole
    censuses: Counter[Census] = field(default_factory=Counter)
    cut: int = 0  # Runs that were begun and did not settle.
    stopped: str | None = None

    @property
    def runs(self) -> int:
        return self.censuses.total() + self.cut

    def chance(self, count: int) -> Estimate:
        """The interval holds whichever way the runs that were cut short would have ended."""
        none, every = estimates.frequency(count, self.runs), estimates.frequency(count + self.cut, self.runs)
        return replace(estimates.frequency(count, self.runs - self.cut), lower=none.lower, upper=every.upper)

    def mean(self, values: Counter[Fraction], least: int, most: int) -> Estimate:
        low, high = (estimates.mean(values + Counter({Fraction(x): self.cut}), least, most) for x in (least, most))
        return replace(estimates.mean(values, least, most), lower=low.lower, upper=high.upper)


def epochs_allowed(n: int) -> int:
    """Without recovery a run settles in about n² epochs at the most, since each agent is infected and rises once."""
    return 50 * n**2 + 1000


def sampled_limit(setup: Setup, plan: LawRequest, workers: Workers) -> Distribution:
    with budgeted(plan.timeout, ADVICE) as budget:
        tally = _tally_all(setup, plan, workers, budget)
        found = _estimated(setup, plan, tally, budget)
    given = setup.arguments(
        of=plan.of, method="sample", expand=plan.expand, samples=plan.samples, seed=plan.seed, timeout=plan.timeout
    )
    return Distribution(
        command="limit",
        input=given,
        law=found.law,
        method="sampling",
        mean=found.mean,
        infection=found.infection,
        notes=_notes(tally, plan),
        shortfall=tally.stopped and shortfall(tally.stopped, ADVICE),
    )


def with_estimate(result: Distribution, setup: Setup, plan: LawRequest, width: Fraction) -> Distribution:
    """Add what a short time of sampling suggests, if it gives anything."""
    plan = replace(plan, timeout=min(1 + plan.timeout / 4, Fraction(MOST_SECONDS_BESIDE)))
    with (
        contextlib.suppress(BudgetError),
        stage(f"{float(width):.1e} undecided, estimating"),
        budgeted(plan.timeout, ADVICE) as budget,
    ):
        found = _estimated(setup, plan, _tally_all(setup, plan, Workers(), budget), budget)
        note = f"The estimate is from {found.runs:,} random runs, and is not proved."
        return replace(result, estimate=found, notes=(*result.notes, note))
    return result


def _tally_all(setup: Setup, plan: LawRequest, workers: Workers, budget: Budget) -> Tally:
    """The runs in order, as far as the first that the budget cut short. Later ones would favour the quick."""
    members = setup.lumped(budget).members if plan.of != "size" else (range(setup.n),)
    tasks = [(setup.populated(budget), members, runs, plan) for runs in workers.shares(plan.samples)]
    parts: dict[int, Tally] = {}
    total = Tally(np.zeros(setup.n, np.int64))
    budget.status = lambda: f"{sum(part.runs for part in parts.values()):,} of {plan.samples:,} runs"
    unfinished = replace(total, cut=1)
    try:
        with contextlib.closing(workers.each(_tally, tasks, budget)) as results:
            for index, part in results:
                if isinstance(part, Exception):
                    raise part
                parts[index] = part
    except OutOfBudget as reason:
        unfinished.stopped = str(reason)
    for index in range(len(tasks)):
        part = parts.get(index, unfinished)
        censuses = total.censuses + part.censuses
        total = Tally(total.infected + part.infected, censuses, total.cut + part.cut, part.stopped)
        if total.stopped:
            break
    if not total.censuses:
        raise OutOfBudget(total.stopped or f"no run settled within {epochs_allowed(setup.n):,} epochs")
    return total


def _tally(population: Population, members: Sequence[Sequence[int]], runs: range, plan: LawRequest) -> Tally:
    warm_up()
    n, epochs = population.n, epochs_allowed(population.n)
    order, starts = np.concatenate(members), np.cumsum([0, *map(len, members[:-1])])
    tally = Tally(np.zeros(n, np.int64))
    with budgeted(plan.timeout, ADVICE) as budget:
        try:
            for sample in samples(population, epochs, plan.seed, runs, None, budget):
                infected = sample.infected[sample.stopped < epochs]
                if population.recovery:  # Nobody is infected again, and the infected recover.
                    infected[:] = False
                tally.cut += len(sample.stopped) - len(infected)
                tally.infected += infected.sum(axis=0)
                tally.censuses.update(map(tuple, np.add.reduceat(infected[:, order], starts, 1, np.int64).tolist()))
                check_listing(len(tally.censuses), len(members))
        except OutOfBudget as reason:
            tally.cut, tally.stopped = tally.cut + 1, str(reason)
    return tally


def _estimated(setup: Setup, plan: LawRequest, tally: Tally, budget: Budget) -> Sampled:
    budget.overtime()
    outcomes, possible = at_rest(setup.lumped(budget), Explored({}), budget), sizes(setup)
    counts: Counter[Key] = Counter()
    for census, count in tally.censuses.items():
        budget.check()
        counts[outcomes.key(plan.of, census)] += count
    masses: dict[Key, Quantity] = {key: tally.chance(count) for key, count in counts.items()}
    unseen = Fraction(0) if plan.of == "size" and len(counts) == len(possible) else tally.chance(0)
    mean = None
    if plan.of in ("size", "action-sum"):
        ends = (possible[0], possible[-1]) if plan.of == "size" else (0, setup.n)
        mean = tally.mean(cast(Counter[Fraction], counts), *ends)
    risks: list[Quantity] = [tally.chance(int(count)) for count in tally.infected]
    law = arranged(plan.of, setup, masses, unseen, plan.expand)
    return Sampled(law=law, mean=mean, infection=ByLabel(setup.network.labels, risks), runs=tally.runs)


def _notes(tally: Tally, plan: LawRequest) -> tuple[str, ...]:
    notes = []
    if tally.stopped:
        notes.append(f"Only {tally.runs:,} of the {plan.samples:,} runs were begun.")
    if tally.cut:
        notes.append(f"{tally.cut:,} of {tally.runs:,} runs did not settle. The intervals allow for any end to them.")
    return tuple(notes)
