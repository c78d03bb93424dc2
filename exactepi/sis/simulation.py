"""Sampled runs of the game."""

import functools
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from enumeration.budget import Budget
from enumeration.sis import sampling
from enumeration.sis.rules import Game
from enumeration.sis.sampling import R0, R_STAR, SICK, TIME, Networks, Runs
from enumeration.sis.stage.elimination import limits
from exactepi.networks import generators, graphs
from exactepi.networks.graphs import Network
from exactepi.results.sis.simulation import Simulation, Step
from exactepi.running.work import budgeted
from exactepi.running.workers import Workers
from exactepi.sis.inputs import Setup
from exactepi.values import estimates
from exactepi.values.errors import InputError

ADVICE = "fewer --samples or --steps, or --jobs"
BLOCK_RUNS, BLOCK_LINKS = 50_000, 200_000
MAX_HISTORY = 200_000_000  # steps times people


@dataclass(frozen=True)
class Plan:
    """`network` is one network, or the (N, LINKS) of a fresh scale-free one for each run."""

    network: Network | tuple[int, int]
    runs: Runs
    timeout: Fraction


def plan_of(setup: Setup, given: dict[str, Any]) -> Plan:
    if given["fresh"] and not setup.scale_free:
        raise InputError("--fresh needs a random network: --network scale-free:N[,LINKS]")
    start: Any = setup.infected
    if "initial" in given:
        start = 1 if given["initial"] == "one" else max(1, round(Fraction(given["initial"]) * setup.n))
    play = limits(Game(0, (), setup["c0"], setup["c1"], setup["c2"], setup.undecided))
    runs = Runs(play, setup["beta"], setup["delta"], start, given["steps"], given["seed"])
    return Plan(setup.scale_free if given["fresh"] and setup.scale_free else setup.network, runs, given["timeout"])


def simulate(setup: Setup, given: dict[str, Any], workers: Workers, budget: Budget) -> Simulation:
    plan, samples, steps = plan_of(setup, given), given["samples"], given["steps"]
    trajectory = _trajectory(setup, plan, budget) if given["trajectory"] else None
    parts = workers.all(tally, [(plan, runs) for runs in workers.shares(samples)], budget)
    totals = [sum((part[column] for part, _ in parts), Counter[int]()) for column in range(4)]
    # A patient zero has no more contacts than neighbours, or than empathy allows, for 1/δ steps on average.
    contacts = min(plan.runs.limits.weak[1], max(degree for _, degree in parts))
    most = float(min(plan.runs.beta / plan.runs.delta * contacts, Fraction(10**300)))
    return Simulation(
        command="sis simulate",
        input=given,
        eradicated=estimates.frequency(totals[SICK][0], samples),
        mean_time=estimates.mean(totals[TIME], 0, steps),
        prevalence=estimates.mean(totals[SICK], 0, 1, scale=setup.n),
        r0=estimates.mean(totals[R0], 0, most),
        r_star=estimates.mean(totals[R_STAR], 0, most),
        trajectory=trajectory,
    )


def tally(plan: Plan, runs: range) -> tuple[list[Counter[int]], int]:
    """How often each value came up, for each column of the outcomes, and the largest degree met."""
    counts: list[Counter[int]] = [Counter() for _ in range(4)]
    size = (
        BLOCK_RUNS if isinstance(plan.network, Network) else max(1, BLOCK_LINKS // (plan.network[0] * plan.network[1]))
    )
    degree = done = 0
    with budgeted(plan.timeout, ADVICE) as budget:
        budget.status = lambda: f"{done:,} of {len(runs):,} runs"
        for done in range(0, len(runs), size):
            budget.check()
            block = runs[done : done + size]
            stack = stack_for(plan, block)
            degree = max(degree, int(np.diff(stack.starts).max()))
            for counter, column in zip(counts, sampling.outcomes(stack, plan.runs, block, budget).T, strict=True):
                counter.update(column.tolist())
    return counts, degree


def stack_for(plan: Plan, runs: range) -> Networks:
    if isinstance(plan.network, Network):
        return sampling.stacked(plan.network.nodes, [graphs.pairs(plan.network)])
    return _fresh(*plan.network, plan.runs.seed, runs)


@functools.lru_cache(maxsize=4)  # The cells of a sweep share their networks.
def _fresh(n: int, links: int, seed: int, runs: range) -> Networks:
    return sampling.stacked(
        n, [generators.scale_free_pairs(n, links, sampling.network_seed(seed, run)) for run in runs]
    )


def history(plan: Plan, budget: Budget) -> tuple[Networks, Any]:
    """The first run's network, and each person's health and action at each of its steps."""
    stack = stack_for(plan, range(1))
    # A dry run finds its length, which may be far less than the steps allowed.
    steps, n = int(sampling.outcomes(stack, plan.runs, range(1), budget)[0, TIME]), stack.starts.shape[1] - 1
    if steps * max(n, 2_000) > MAX_HISTORY:
        raise InputError(f"a trajectory of {steps:,} steps on {n:,} people is too long to keep; give fewer --steps")
    states = np.zeros((steps + 1, 2, n), np.uint8)
    sampling.outcomes(stack, replace(plan.runs, steps=steps), range(1), budget, states)
    return stack, states


def _trajectory(setup: Setup, plan: Plan, budget: Budget) -> tuple[Step, ...]:
    stack, states = history(plan, budget)
    sources, targets = np.repeat(np.arange(setup.n), np.diff(stack.starts[0])), stack.links[0]
    steps = []
    for t, (sick, social) in enumerate(states):
        budget.check()
        contacts, out = int(np.count_nonzero((sick & social)[sources] & (social > sick)[targets])), int(social.sum())
        steps.append(Step(t, int(sick.sum()), out, setup["c0"] * out - (setup["c1"] + setup["c2"]) * contacts))
    return tuple(steps)
