"""Sampled runs of the game."""

import functools
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from enumeration.budget import Budget
from enumeration.sis import coins, sampling
from enumeration.sis.people import each
from enumeration.sis.sampling import Networks, Runs
from enumeration.sis.stage.elimination import limits
from enumeration.sis.stage.kernel import Bytes
from enumeration.sis.stage.payoffs import stakes
from enumeration.sis.tallies import Sums, Tally, tally_of
from exactepi.networks import generators, graphs
from exactepi.networks.graphs import Network
from exactepi.results.sis.simulation import Moment, Simulation, Step
from exactepi.running.work import budgeted
from exactepi.running.workers import Workers
from exactepi.sis.inputs import Given, Setup, polled_pairs
from exactepi.values import estimates
from exactepi.values.errors import InputError
from exactepi.values.labels import ByLabel
from exactepi.values.laws import Law
from exactepi.values.quantities import Estimate

ADVICE = "fewer --samples or --steps, or --jobs"
BLOCK_COUNTS, BLOCK_LINKS = 2_000_000, 200_000  # Runs times marks, and runs times the links of fresh networks.
FEWEST_COUNTS = 40  # What a run's other records weigh, in counts.
EDGE_BYTES = 40  # While the edges are sorted into lists of neighbours.
MAX_HISTORY = 200_000_000  # steps times people
STEP_RECORD = 2_000  # What the record of one step weighs, in people.


@dataclass(frozen=True)
class SimulationPlan:
    """The runs to make. `network` is one network, or the (N, LINKS) of a fresh scale-free one for each run."""

    network: Network | tuple[int, int]
    runs: Runs
    timeout: Fraction


def plan_of(setup: Setup, given: Given) -> SimulationPlan:
    """The runs that a call's arguments ask for."""
    if given["fresh"] and not setup.scale_free:
        raise InputError("--fresh needs a random network: --network scale-free:N[,LINKS]")
    start: frozenset[int] | int = setup.infected
    if "initial" in given:
        start = 1 if given["initial"] == "one" else max(1, round(Fraction(given["initial"]) * setup.n))
    runs = Runs(limits(setup.game()), setup.rates, start, given["steps"], given["seed"])
    network = setup.scale_free if given["fresh"] and setup.scale_free else setup.network
    return SimulationPlan(network, runs, given["timeout"])


def simulate(setup: Setup, given: Given, workers: Workers, budget: Budget) -> Simulation:
    """The result of `sis simulate`."""
    plan, samples = plan_of(setup, given), given["samples"]
    trajectory = _trajectory(setup, plan, budget) if given["trajectory"] else None
    first, *others = workers.all(tally, [(plan, runs) for runs in workers.shares(samples)], budget)
    total: Tally = sum(others, first)

    @functools.cache  # On a large network, many people have the same count.
    def frequency(count: int) -> Estimate:
        budget.check()
        return estimates.frequency(count, samples)

    sizes = Law.from_mapping({size: frequency(count) for size, count in total.sick.items()})
    most = _most_transmissions(setup, plan)
    infection, ever_infected = (
        ByLabel(setup.network.labels, map(frequency, counts.tolist())) for counts in (total.infections, total.ever_sick)
    )
    return Simulation(
        command="sis simulate",
        input=given,
        eradicated=frequency(total.sick[0]),
        mean_time=estimates.mean(total.time, 0, given["steps"]),
        prevalence=estimates.mean(total.sick, 0, 1, scale=setup.n),
        r0=estimates.count_mean(total.r0, most),
        r_star=estimates.count_mean(total.r_star, most),
        prevalence_over_time=_course(total, plan.runs.marks, samples, setup.n),
        law=sizes if len(sizes) > setup.n else replace(sizes, unlisted=frequency(0)),
        infection=infection,
        ever_infected=ever_infected,
        trajectory=trajectory,
        notes=(*setup.notes, *_notes(setup, given)),
    )


def _most_transmissions(setup: Setup, plan: SimulationPlan) -> Fraction:
    """A bound on R0: a patient zero is sick for 1/δ steps, with no more contacts than degree and empathy allow."""
    degree = max(graphs.degrees(plan.network)) if isinstance(plan.network, Network) else setup.n - 1
    beta, delta = plan.runs.rates
    return max(each(beta, 1)) * min(degree, max(each(plan.runs.limits.weak.sick, 1))) / min(each(delta, 1))


def _course(total: Tally, marks: list[int], samples: int, n: int) -> tuple[Moment, ...]:
    moments = []
    for step, sums in zip(marks, total.course, strict=True):
        # The number sick at the start is the same in every run, so it is known.
        share = estimates.summary_mean(summary_of(sums, samples, n), 0, 1) if step else Fraction(sums.most, n)
        moments.append(Moment(step, share))
    return tuple(moments)


def summary_of(sums: Sums, samples: int, scale: int = 1) -> estimates.Summary:
    """The summary of a count over `scale`, from its sums over so many runs."""
    variance = (samples * sums.squares - sums.total**2) / (samples * scale) ** 2
    return estimates.Summary(samples, sums.total / (samples * scale), variance, sums.fewest / scale, sums.most / scale)


def _notes(setup: Setup, given: Given) -> list[str]:
    notes = []
    if "initial" in given and setup.start_was_named:
        notes.append("--initial draws who is sick at first, so those named as infected are not used.")
    if given.get("initial") == "1":
        notes.append("--initial 1 is a share, so everyone starts sick. For one person, give --initial one.")
    return notes + rare_chance_notes(setup)


def rare_chance_notes(setup: Setup) -> list[str]:
    """A note for β or δ, if someone's is too small for a coin."""
    return [
        f"A {name} below 2^-63 (about 1e-19) is sampled as 2^-63, the rarest event that a run can have."
        for name, chances in setup.rates._asdict().items()
        if coins.too_rare(chances)
    ]


def tally(plan: SimulationPlan, runs: range) -> Tally:
    """The tally of one worker's runs, in blocks that fit in memory."""
    size = BLOCK_COUNTS // max(FEWEST_COUNTS, len(plan.runs.marks))
    if not isinstance(plan.network, Network):
        nodes, links = plan.network
        size = max(1, min(size, BLOCK_LINKS // (nodes * links)))
    with budgeted(plan.timeout, ADVICE) as budget:
        budget.status = lambda: f"{done:,} of {len(runs):,} runs"
        done, total = 0, None
        for done in range(0, len(runs), size):
            budget.check()
            block = runs[done : done + size]
            part = tally_of(sampling.outcomes(_networks(plan, block, budget), plan.runs, block, budget))
            total = part if total is None else total + part
    assert total is not None
    return total


def _networks(plan: SimulationPlan, runs: range, budget: Budget) -> Networks:
    if isinstance(plan.network, Network):
        budget.reserve(EDGE_BYTES * plan.network.edges)
        return sampling.stacked(plan.network.nodes, [polled_pairs(plan.network, budget)])
    return _fresh(*plan.network, plan.runs.seed, runs)


@functools.lru_cache(maxsize=4)  # The cells of a sweep share their networks.
def _fresh(n: int, links: int, seed: int, runs: range) -> Networks:
    return sampling.stacked(
        n, (generators.scale_free_pairs(n, links, sampling.network_seed(seed, run)) for run in runs)
    )


def history(plan: SimulationPlan, budget: Budget) -> tuple[Networks, Bytes]:
    """The first run's network, and each person's health and action at each of its steps."""
    stack = _networks(plan, range(1), budget)
    # A dry run finds its length, which may be far less than the steps allowed.
    steps, n = int(sampling.outcomes(stack, plan.runs, range(1), budget).time[0]), stack.starts.shape[1] - 1
    if steps * max(n, STEP_RECORD) > MAX_HISTORY:
        raise InputError(f"a trajectory of {steps:,} steps on {n:,} people is too long to keep; give fewer --steps")
    states = np.zeros((steps + 1, 2, n), np.uint8)
    sampling.outcomes(stack, replace(plan.runs, steps=steps), range(1), budget, states)
    return stack, states


def _trajectory(setup: Setup, plan: SimulationPlan, budget: Budget) -> tuple[Step, ...]:
    stack, states = history(plan, budget)
    sources, targets = np.repeat(np.arange(setup.n), np.diff(stack.starts[0])), stack.links[0]
    if_healthy, if_sick = (stakes(setup.game(), [health] * setup.n) for health in (0, 1))
    # Python's own integers, which cannot overflow.
    worth, harm = np.array(if_sick.worth, object), np.array([if_healthy.harm, if_sick.harm], object)
    steps = []
    for t, (sick, social) in enumerate(states.view(bool)):
        budget.check()
        meeting = (sick & social)[sources] & (social & ~sick)[targets]
        units = worth[social].sum() - harm[1, sources[meeting]].sum() - harm[0, targets[meeting]].sum()
        steps.append(Step(t, int(sick.sum()), int(social.sum()), int(units) * if_sick.unit))
    return tuple(steps)
