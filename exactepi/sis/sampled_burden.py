"""What an outbreak costs, estimated from random runs."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import Budget
from enumeration.sis.people import each
from enumeration.sis.rules import Game
from enumeration.sis.sampled_burden import BurdenTally, burden_tally
from enumeration.sis.sampling import Runs
from enumeration.sis.stage.elimination import limits
from enumeration.sis.stage.kernel import Adjacency, Floats, float_costs, graph_of
from exactepi.results.sis.burden import Burden
from exactepi.running.work import budgeted
from exactepi.running.workers import Workers
from exactepi.sis.burden import burden
from exactepi.sis.inputs import Given, Setup
from exactepi.sis.simulation import ADVICE, BLOCK_COUNTS, EDGE_BYTES, FEWEST_COUNTS, rare_chance_notes, summary_of
from exactepi.values import estimates
from exactepi.values.errors import InputError
from exactepi.values.labels import ByLabel
from exactepi.values.quantities import Estimate

SMALLEST_C0, LARGEST_C0 = Fraction(1, 10**100), 10**100  # Between these, a variance is well within a float's range.


def sampled_burden(setup: Setup, given: Given, workers: Workers, budget: Budget) -> Burden:
    """The result of `sis burden --method sample`."""
    if not setup.infected:  # Then nothing is random.
        return replace(burden(setup, given | {"tolerance": Fraction(1)}, budget), input=given)
    game, steps, samples, n = setup.game(budget), given["steps"], given["samples"], setup.n
    costs, unit = float_costs(n, game.c0, game.c1, game.c2)
    if not SMALLEST_C0 <= unit <= LARGEST_C0:
        raise InputError("an estimate of the welfare lost is a float, so the largest c0 must be from 1e-100 to 1e100")
    budget.reserve(EDGE_BYTES * len(game.pairs))
    graph, plan = graph_of(n, game.pairs), Runs(limits(game), setup.rates, setup.infected, steps, given["seed"])
    tasks = [(graph, costs, plan, runs, given["timeout"]) for runs in workers.shares(samples)]
    first, *others = workers.all(_tally, tasks, budget)
    total: BurdenTally = sum(others, first)

    times, sick, infections, isolated, lost = total.totals
    time, sick_steps = _mean(times, 1, steps), _mean(sick, len(setup.infected), n * steps)
    people = []
    for i, sums in enumerate(total.people):
        budget.check()
        people.append(estimates.summary_mean(summary_of(sums, samples), int(i in setup.infected), steps))
    cut_off = (
        f"The sums stop after {steps:,} steps, when {total.unfinished:,} of the {samples:,} runs had not ended. "
        "The sums until eradication are at least as large."
    )
    return Burden(
        command="sis burden",
        input=given,
        expected_time=time,
        sick_steps=sick_steps,
        infections=_mean(infections, 0, n * steps),
        isolated_steps=_mean(isolated, 0, n * steps),
        welfare_lost=_mean(lost, 0, _most_lost(game, steps), unit),
        mean_prevalence=_mean_prevalence(sick_steps, time, n),
        sick_steps_by_person=ByLabel(setup.network.labels, people),
        method="sample",
        notes=(*setup.notes, *rare_chance_notes(setup), cut_off),
    )


def _tally(graph: Adjacency, costs: Floats, plan: Runs, runs: range, timeout: Fraction) -> BurdenTally:
    """The tally of one worker's runs, in blocks that fit in memory."""
    size = max(1, BLOCK_COUNTS // max(FEWEST_COUNTS, len(graph.starts)))
    with budgeted(timeout, ADVICE) as budget:
        total = burden_tally(graph, costs, plan, runs[:size], budget)
        for done in range(size, len(runs), size):
            budget.check()
            total += burden_tally(graph, costs, plan, runs[done : done + size], budget)
    return total


def _mean(tally: Counter[float], least: int, most: int, unit: Fraction | int = 1) -> Estimate:
    return estimates.mean({Fraction(value) * unit: count for value, count in tally.items()}, least, most)


def _most_lost(game: Game, steps: int) -> int:
    """A bound on the welfare lost in a run. Nobody's payoff is negative, so nobody loses more than their c0."""
    return math.ceil(game.n * max(each(game.c0, 1)) * steps)


def _mean_prevalence(sick: Estimate, time: Estimate, n: int) -> Estimate:
    """The quotient of the estimates. Its interval holds unless one of theirs fails, so its confidence is lower."""
    lower = max(Fraction(sick.lower) / Fraction(time.upper), Fraction(1)) / n
    upper = min(Fraction(sick.upper) / Fraction(time.lower) / n, Fraction(1))
    found = estimates.estimate(sick.value / time.value / n, lower, upper)
    return replace(found, confidence=round(sick.confidence + time.confidence - 1, 2))
