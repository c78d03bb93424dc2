"""The law of S_T, estimated from random orderings."""

from enumeration.budget import OutOfBudget
from exactepi.process.inputs import LawRequest, Setup
from exactepi.process.tallies import Counting, estimated, tally_runs
from exactepi.results.distribution import Distribution
from exactepi.running.work import budgeted
from exactepi.running.workers import Workers

ADVICE = "fewer --samples or --epochs, or --jobs"


def simulate(setup: Setup, plan: LawRequest, epochs: int, decimals: int | None, workers: Workers) -> Distribution:
    """The estimated law after so many epochs, from all the runs asked for. With no `decimals`, actions are exact."""
    with budgeted(plan.timeout, ADVICE) as budget:
        tally = tally_runs(setup, plan, Counting(plan.of, epochs, decimals), workers, budget)
        if tally.stopped:
            raise OutOfBudget(tally.stopped.message, tally.stopped.cause)
        fewest = 0 if setup.recovery else len(setup.infected)
        found = estimated(setup, plan, tally, range(fewest, setup.n + 1))
    given = setup.arguments(
        epochs=epochs,
        of=plan.of,
        samples=plan.samples,
        seed=plan.seed,
        decimals=decimals if plan.of in ("actions", "action-sum") else None,
        expand=plan.expand,
        timeout=plan.timeout,
    )
    return Distribution(
        command="simulate", input=given, law=found.law, method="sampling", mean=found.mean, infection=found.infection
    )
