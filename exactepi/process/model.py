"""The best-response process, as users call it."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from enumeration.budget import Budget, OutOfBudget
from enumeration.process import rules
from enumeration.process.after.horizon import infected_after, state_after
from enumeration.process.recovery.extinction import extinction
from enumeration.process.states.fixed_point import healthy_actions
from enumeration.process.states.lumping import census
from exactepi.networks import graphs
from exactepi.output.render import call
from exactepi.process import limits
from exactepi.process.inputs import MAX_EPOCHS, read_setup
from exactepi.process.outcomes import Outcomes, infection, law_of, mean_of, state_profile
from exactepi.results.distribution import Distribution
from exactepi.results.process import Epoch, Extinction, Nash, Trace
from exactepi.running.work import (
    SAMPLES,
    TIMEOUT,
    TOLERANCE,
    budgeted,
    read_sampling,
    read_timeout,
    read_tolerance,
    shortfall,
)
from exactepi.running.workers import read_workers
from exactepi.values.errors import InputError
from exactepi.values.labels import ByLabel, locate_all, named
from exactepi.values.laws import OUTCOMES, Entry, Law
from exactepi.values.numbers import Numeric, choice, printable, whole
from exactepi.values.quantities import between

TRACED_EDGES = 100_000
EXACT_EPOCHS = 20


class Process:
    """The best-response process of Karmakar, Podder, Roy and Sadhukhan.

    Give `n` for the complete graph, or a `network`: anything that `exactepi.network` takes. The initial action `a` and
    the immunity `tau` are one number, a mapping by label, or a sequence. `infected` is labels or "all", by default the
    first node. `recovery` is κ. `agents` is a file whose columns `a`, `tau` and `infected` override these.
    """

    def __init__(
        self,
        network: Any = None,
        *,
        n: Numeric | None = None,
        a: Any = None,
        tau: Any = None,
        infected: Any = None,
        recovery: Numeric | None = None,
        agents: Any = None,
    ) -> None:
        self._setup = read_setup(network, n, a, tau, infected, recovery, agents)

    @property
    def network(self) -> graphs.Network:
        return self._setup.network

    @property
    def n(self) -> int:
        return self._setup.n

    @property
    def a(self) -> Any:
        """A fraction if all agents share it, and otherwise a mapping by label."""
        return self._setup.a and self._setup.by_agent(self._setup.a)

    @property
    def tau(self) -> Any:
        """A fraction if all agents share it, and otherwise a mapping by label."""
        return self._setup.by_agent(self._setup.tau)

    @property
    def infected(self) -> tuple[Any, ...]:
        return named(self.network.labels, self._setup.infected)

    @property
    def recovery(self) -> int | None:
        return self._setup.recovery

    def __repr__(self) -> str:

        given = self._setup.arguments()
        return call("Process", {k: v for k, v in given.items() if k != "infected" or self._setup.infected != {0}})

    def limit(
        self,
        of: str = "size",
        *,
        method: str = "auto",
        expand: bool = False,
        tolerance: Numeric = TOLERANCE,
        timeout: Numeric = TIMEOUT,
    ) -> Distribution:
        """The limiting law of the "size", "set", "actions" or "action-sum": exact, or else a proved enclosure.

        `method` is "theorem" (as corrected), "enumeration", or "auto", which takes a theorem where one applies.
        """
        setup, of = self._setup, choice(of, "of", OUTCOMES)
        method, tolerance = choice(method, "method", ("auto", "theorem", "enumeration")), read_tolerance(tolerance)
        given = setup.arguments(of=of, method=method, expand=expand, tolerance=tolerance, timeout=read_timeout(timeout))
        advice = "a looser --tolerance, or `simulate`"
        with budgeted(timeout, "--of size, or `simulate`") as budget:
            outcomes = None if method == "enumeration" else limits.by_theorem(setup, budget)
            if outcomes is None and method == "theorem":
                raise InputError("no theorem gives the limit of this process; use --method enumeration")
            method = "theorem" if outcomes else "enumeration"
            outcomes = outcomes or limits.by_enumeration(setup, tolerance, budget)
            return self._distribution("limit", given, method, outcomes, advice, budget)

    def after(
        self, epochs: Numeric, of: str = "size", *, expand: bool = False, timeout: Numeric = TIMEOUT
    ) -> Distribution:
        """The exact law of S_T, the state after T = `epochs` moves."""
        epochs, of = whole(epochs, "epochs", 0, MAX_EPOCHS), choice(of, "of", OUTCOMES)
        given = self._setup.arguments(epochs=epochs, of=of, expand=expand, timeout=read_timeout(timeout))
        advice = "fewer --epochs, " + "--of size, " * (of != "size") + "`limit` or `simulate`"
        with budgeted(timeout, advice) as budget:
            classes = self._setup.classes
            if of in ("size", "set"):
                outcomes = Outcomes(infected_after(classes, epochs, budget), lambda counts: counts, lambda _: ())
            else:
                outcomes = Outcomes(
                    state_after(classes, epochs, budget),
                    lambda state: census(classes, state),
                    lambda state: state_profile(len(classes.members), state),
                )
            return self._distribution("after", given, "enumeration", outcomes, advice, budget)

    def trace(self, order: Any, *, timeout: Numeric = TIMEOUT) -> Trace:
        """S_0, S_1, … when the agents in `order` move in turn, by the literal rules."""
        population, labels = self._setup.population, self.network.labels
        movers = locate_all(order, graphs.positions(self.network), "order")
        given = self._setup.arguments(order=[str(labels[i]) for i in movers], timeout=read_timeout(timeout))
        states = []
        with budgeted(timeout, "a shorter --order or a smaller network") as budget:
            if self.network.edges > TRACED_EDGES:
                raise OutOfBudget(f"a trace takes at most {TRACED_EDGES:,} edges, not {self.network.edges:,}")
            state = rules.initial_state(population)
            for t, mover in enumerate([None, *movers]):
                budget.check()
                state = state if mover is None else rules.epoch(population, state, mover)
                exposures = [rules.exposure(population, state, i) for i in range(self.n)]
                actions, risks = (ByLabel(labels, map(printable, values)) for values in (state.actions, exposures))
                states.append(
                    Epoch(t, None if mover is None else labels[mover], named(labels, state.infected), actions, risks)
                )
        return Trace(command="trace", input=given, states=tuple(states))

    def nash(self, *, timeout: Numeric = TIMEOUT) -> Nash:
        """The one equilibrium of the simultaneous game at the initial infected set. It does not depend on `a`."""
        setup = self._setup
        classes = replace(setup, a=(Fraction(1),) * self.n).classes
        with budgeted(timeout, "fewer infected agents or a smaller network") as budget:
            healthy = healthy_actions(classes, census(classes, classes.start), budget)
        action = {i: printable(x) for group, x in zip(classes.members, healthy, strict=True) for i in group}
        actions = ByLabel(self.network.labels, (action[i] for i in range(self.n)))
        return Nash(command="nash", input=setup.arguments(timeout=read_timeout(timeout)), actions=actions)

    def extinction(self, *, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Extinction:
        """With recovery, the law and the mean of the first t at which nobody is infected."""
        if not self.recovery:
            raise InputError("the epidemic never ends without recovery (--recovery KAPPA)")
        tolerance = read_tolerance(tolerance)
        given = self._setup.arguments(tolerance=tolerance, timeout=read_timeout(timeout))
        with budgeted(timeout, "a smaller population, or `simulate`") as budget:
            ending = extinction(self._setup.classes, tolerance, budget)
        times, slack = ending.times, ending.times.undecided
        spread = slack * (not ending.finite)
        entries = tuple(Entry(t, between(p, p + spread)) for t, p in sorted(times.decided.items()))
        return Extinction(
            command="extinction",
            input=given,
            law=Law(entries, "time", between(slack - spread, slack)),
            expected_time=between(*ending.mean),
            shortfall=times.stopped and shortfall(times.stopped, "a looser --tolerance"),
        )

    def simulate(
        self,
        epochs: Numeric,
        of: str = "size",
        *,
        samples: Numeric = SAMPLES,
        seed: Numeric = 0,
        decimals: Numeric | None = None,
        expand: bool = False,
        jobs: Numeric = 1,
        scheduler: str | None = None,
        timeout: Numeric = TIMEOUT,
    ) -> Distribution:
        """The law of S_T estimated from random orderings, in which every infection is still decided exactly.

        Outcomes made of actions are rounded to `decimals` places: by default 6 after more than 20 epochs, when nearly
        every run would have an outcome of its own, and otherwise not at all.
        """
        from exactepi.process import simulation

        epochs, of = whole(epochs, "epochs", 0, MAX_EPOCHS), choice(of, "of", OUTCOMES)
        if decimals is not None or epochs > EXACT_EPOCHS:
            decimals = whole(6 if decimals is None else decimals, "decimals", 0, 9)
        given = self._setup.arguments(
            epochs=epochs,
            of=of,
            **read_sampling(samples, seed),
            decimals=decimals if of.startswith("action") else None,
            expand=expand,
            timeout=read_timeout(timeout),
        )
        with budgeted(timeout, simulation.ADVICE) as budget:
            return simulation.simulate(self._setup, given, read_workers(jobs, scheduler), budget)

    def _distribution(
        self, command: str, given: dict[str, Any], method: str, outcomes: Outcomes, advice: str, budget: Budget
    ) -> Distribution:
        stopped = outcomes.explored.stopped
        if stopped and not outcomes.explored.decided and given["of"] != "size":
            raise OutOfBudget(stopped)
        budget.overtime()
        law = law_of(given["of"], self._setup, outcomes, given["expand"], budget)
        return Distribution(
            command=command,
            input=given,
            law=law,
            method=method,
            mean=mean_of(law, self._setup, outcomes.explored.undecided),
            infection=infection(self._setup, outcomes, budget),
            shortfall=stopped and shortfall(stopped, advice),
        )
