"""The law of S_T, estimated from random orderings."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, cast

import numpy as np

from enumeration.process.rules import Population
from enumeration.process.sampling.runs import samples
from enumeration.process.sampling.walk import Whole
from enumeration.rationals import fraction
from exactepi.process.inputs import LawRequest, Setup
from exactepi.process.outcomes import Key, arranged, check_listing
from exactepi.results.distribution import Distribution
from exactepi.running.work import budgeted
from exactepi.running.workers import Workers
from exactepi.values import estimates
from exactepi.values.labels import ByLabel
from exactepi.values.numbers import printable
from exactepi.values.quantities import Quantity

ADVICE = "fewer --samples or --epochs, or --jobs"


def simulate(setup: Setup, plan: LawRequest, epochs: int, decimals: int | None, workers: Workers) -> Distribution:
    """`decimals` is None if actions are to be exact."""
    of, runs, n = plan.of, plan.samples, setup.n
    tally: Counter[Key] = Counter()
    infected = np.zeros(n, np.int64)
    with budgeted(plan.timeout, ADVICE) as budget:
        members = setup.lumped(budget).members if of in ("set", "actions") else ()
        tasks = [(setup.populated(budget), members, share, plan, epochs, decimals) for share in workers.shares(runs)]
        for outcomes, counts in workers.all(_tally, tasks, budget):
            tally.update(outcomes)
            infected += counts
        masses: dict[Key, Quantity] = {outcome: estimates.frequency(count, runs) for outcome, count in tally.items()}
        least = 0 if setup.recovery or of != "size" else len(setup.infected)
        unseen = Fraction(0) if of == "size" and len(tally) == n + 1 - least else estimates.frequency(0, runs)
        law = arranged(of, setup, masses, unseen, plan.expand)
    given = setup.arguments(
        epochs=epochs,
        of=of,
        samples=runs,
        seed=plan.seed,
        decimals=decimals if of.startswith("action") else None,
        expand=plan.expand,
        timeout=plan.timeout,
    )
    return Distribution(
        command="simulate",
        input=given,
        law=law,
        method="sampling",
        mean=estimates.mean(cast(Counter[Fraction], tally), least, n) if of in ("size", "action-sum") else None,
        infection=ByLabel(setup.network.labels, (estimates.frequency(int(count), runs) for count in infected)),
    )


def _tally(
    population: Population,
    members: Sequence[Sequence[int]],
    runs: range,
    plan: LawRequest,
    epochs: int,
    decimals: int | None,
) -> tuple[Counter[Key], Whole]:
    """How often each outcome came up in these runs, and how often each agent was infected."""
    of = plan.of
    wanted: Literal["float", "exact"] | None = None
    if of in ("actions", "action-sum"):
        wanted = "exact" if decimals is None else "float"
    tally: Counter[Key] = Counter()
    infected = np.zeros(population.n, np.int64)

    def number(value: float) -> Fraction:
        return printable(fraction(value)) if decimals is None else Fraction(int(value), 10**decimals)

    with budgeted(plan.timeout, ADVICE) as budget:
        for sample in samples(population, epochs, plan.seed, runs, wanted, budget):
            infected += sample.infected.sum(axis=0)
            values = sample.infected if sample.actions is None else sample.actions
            values = values.sum(axis=1, keepdims=True) if of in ("size", "action-sum") else values
            values = np.rint(values * 10**decimals) if wanted and decimals is not None else values
            for row, count in Counter(map(tuple, values.tolist())).items():
                if of == "set":
                    tally[tuple(sum(row[i] for i in group) for group in members)] += count
                elif of == "actions":
                    parts = (sorted(Counter(row[i] for i in group).items(), reverse=True) for group in members)
                    tally[tuple(tuple((number(x), k) for x, k in part) for part in parts)] += count
                else:
                    tally[row[0] if of == "size" else number(row[0])] += count
            check_listing(len(tally), population.n if members else 10)
    return tally, infected
