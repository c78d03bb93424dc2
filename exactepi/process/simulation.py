"""Sampled laws of the process."""

from collections import Counter
from fractions import Fraction
from typing import Any

from enumeration.budget import Budget
from enumeration.process.rules import Population
from enumeration.rationals import fraction
from exactepi.process.inputs import Setup
from exactepi.process.outcomes import arranged, check_listing
from exactepi.results.distribution import Distribution
from exactepi.running.work import budgeted
from exactepi.running.workers import Workers
from exactepi.values import estimates
from exactepi.values.labels import ByLabel
from exactepi.values.numbers import printable
from exactepi.values.quantities import Quantity

ADVICE = "fewer --samples or --epochs, or --jobs"


def simulate(setup: Setup, given: dict[str, Any], workers: Workers, budget: Budget) -> Distribution:
    of, samples, n = given["of"], given["samples"], setup.n
    members = setup.classes.members if of in ("set", "actions") else ()
    plan = {key: given.get(key) for key in ("epochs", "seed", "of", "decimals", "timeout")}
    parts = workers.all(_tally, [(setup.population, members, runs, plan) for runs in workers.shares(samples)], budget)
    tally: Counter[Any] = Counter()
    for outcomes, _ in parts:
        tally.update(outcomes)
    budget.overtime()
    masses: dict[Any, Quantity] = {outcome: estimates.frequency(count, samples) for outcome, count in tally.items()}
    least = 0 if setup.recovery or of != "size" else len(setup.infected)
    unseen = Fraction(0) if of == "size" and len(tally) == n + 1 - least else estimates.frequency(0, samples)
    infected = (
        estimates.frequency(int(count), samples) for count in sum((counts for _, counts in parts[1:]), parts[0][1])
    )
    return Distribution(
        command="simulate",
        input=given,
        law=arranged(of, setup, masses, unseen, given["expand"]),
        method="sampling",
        mean=estimates.mean(tally, least, n) if of in ("size", "action-sum") else None,
        infection=ByLabel(setup.network.labels, infected),
    )


def _tally(population: Population, members: Any, runs: range, plan: dict[str, Any]) -> tuple[Counter[Any], Any]:
    """How often each outcome came up in these runs, and how often each agent was infected."""
    import numpy as np

    from enumeration.process.sampling.runs import samples

    of, decimals = plan["of"], plan["decimals"]
    wanted = None if of in ("size", "set") else "exact" if decimals is None else "float"
    tally: Counter[Any] = Counter()
    infected = np.zeros(population.n, np.int64)

    def number(value: Any) -> Fraction:
        return printable(fraction(value)) if decimals is None else Fraction(int(value), 10**decimals)

    with budgeted(plan["timeout"], ADVICE) as budget:
        for sample in samples(population, plan["epochs"], plan["seed"], runs, wanted, budget):
            infected += sample.infected.sum(axis=0)
            values = sample.infected if sample.actions is None else sample.actions
            values = values.sum(axis=1, keepdims=True) if of in ("size", "action-sum") else values
            values = np.rint(values * 10**decimals) if wanted == "float" else values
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
