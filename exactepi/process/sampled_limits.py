"""The limiting law, estimated from random orderings that go on until they are settled."""

import contextlib
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import cast

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.states.explored import Explored
from enumeration.process.states.lumping import Census
from exactepi.process.inputs import LawRequest, Setup
from exactepi.process.outcomes import Key, at_rest, sizes
from exactepi.process.tallies import Counting, Tally, estimated, tally_runs
from exactepi.results.distribution import Distribution, Sampled
from exactepi.running.work import budgeted, shortfall, stage
from exactepi.running.workers import Workers
from exactepi.values.errors import BudgetError, InputError

ADVICE = "fewer --samples, or --jobs"
MOST_SECONDS_BESIDE = 10
# Without recovery a run settles in about n² epochs at the most, since each agent is infected and rises once. It is
# allowed this many times as long, and some more for the sake of small n.
_PATIENCE, _EXTRA_EPOCHS = 50, 1000


def epochs_allowed(n: int) -> int:
    """The number of epochs after which a run of n agents is given up."""
    return _PATIENCE * n**2 + _EXTRA_EPOCHS


def sampled_limit(setup: Setup, plan: LawRequest, workers: Workers) -> Distribution:
    """The estimated limiting law, from as many of the runs asked for as the time allows."""
    if setup.random.tau and plan.of in ("actions", "action-sum"):
        raise InputError(
            f"with a random tau, each run has limiting actions of its own; `simulate --of {plan.of}` rounds them"
        )
    with budgeted(plan.timeout, ADVICE) as budget:
        tally = _settled_runs(setup, plan, workers, budget)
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
    """The result with what a short time of sampling suggests beside it, if that gives anything."""
    plan = replace(plan, timeout=min(1 + plan.timeout / 4, Fraction(MOST_SECONDS_BESIDE)))
    with (
        contextlib.suppress(BudgetError),
        stage(f"{float(width):.1e} undecided, estimating"),
        budgeted(plan.timeout, ADVICE) as budget,
    ):
        found = _estimated(setup, plan, _settled_runs(setup, plan, Workers(), budget), budget)
        note = f"The estimate is from {found.runs:,} random runs, and is not proved."
        return replace(result, estimate=found, notes=(*result.notes, note))
    return result


def _settled_runs(setup: Setup, plan: LawRequest, workers: Workers, budget: Budget) -> Tally:
    """The tally of the runs that the budget allows, of which at least one has settled."""
    epochs = epochs_allowed(setup.n)
    counting = Counting("size" if plan.of == "size" else "set", epochs, in_the_limit=True)
    tally = tally_runs(setup, plan, counting, workers, budget)
    if tally.outcomes:
        return tally
    if tally.stopped:
        raise OutOfBudget(tally.stopped.message, tally.stopped.cause)
    raise OutOfBudget(f"no run settled within {epochs:,} epochs")


def _estimated(setup: Setup, plan: LawRequest, tally: Tally, budget: Budget) -> Sampled:
    budget.overtime()
    classes = setup.lumped(budget)
    if plan.of in ("actions", "action-sum"):  # The infected set fixes the actions in the limit.
        resting, counts = at_rest(classes, Explored({}), budget), Counter[Key]()
        for census, count in tally.outcomes.items():
            budget.check()
            counts[resting.key(plan.of, cast(Census, census))] += count
        tally = replace(tally, outcomes=counts)
    return estimated(setup, plan, tally, sizes(setup))


def _notes(tally: Tally, plan: LawRequest) -> tuple[str, ...]:
    notes = []
    if tally.stopped:
        notes.append(f"Only {tally.runs:,} of the {plan.samples:,} runs were begun.")
    if tally.cut:
        notes.append(f"{tally.cut:,} of {tally.runs:,} runs did not settle. The intervals allow for any end to them.")
    return tuple(notes)
