"""The best-response process, as users call it."""

from dataclasses import replace
from fractions import Fraction
from typing import get_args

from enumeration.budget import OutOfBudget
from enumeration.process import rules
from enumeration.process.recovery.extinction import extinction
from enumeration.process.states.fixed_point import healthy_actions
from enumeration.process.states.lumping import census
from exactepi.networks import graphs
from exactepi.networks.agents import by_agent
from exactepi.networks.protocols import AgentTable, FilePath, NetworkLike
from exactepi.output.atomic import check_writable
from exactepi.output.render import call
from exactepi.process import answers
from exactepi.process.answers import Method
from exactepi.process.certificates import certified
from exactepi.process.inputs import MAX_EPOCHS, LawRequest, Setup, read_setup
from exactepi.process.outcomes import Of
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
from exactepi.values.labels import ByLabel, Label, Labels, PerAgent, locate_all, named
from exactepi.values.laws import OUTCOMES, Entry, Law
from exactepi.values.numbers import Numeric, choice, printable, whole
from exactepi.values.quantities import between

TRACED_EDGES = 100_000
EXACT_EPOCHS = 20
DECIMALS, MOST_DECIMALS = 6, 9  # Rounded actions come from floats, which may be wrong in later places.


class Process:
    """The best-response process of Karmakar, Podder, Roy and Sadhukhan.

    Each agent has an action between 0 (isolation) and 1, and an immunity. In each epoch one agent, drawn at random,
    moves to its best response. Then each healthy agent whose action times exposure exceeds its immunity is infected.

    Parameters
    ----------
    network : NetworkLike, optional
        Anything that `exactepi.network` takes. Give this or `n`.
    n : int, optional
        The number of agents, on the complete graph.
    a : number, mapping by label, or sequence
        The initial action, in [0, 1]. Only `nash` does without it.
    tau : number, mapping by label, or sequence
        The immunity, in (0, 1]. For `simulate` and ``limit(method="sample")``, `a` and `tau` may also be "uniform" or
        "uniform:0.1:0.3". Each agent then draws its value afresh for every run, unless `agents` gives it one.
    infected : labels or "all", optional
        Who is infected at the start. By default, the first node.
    recovery : int, optional
        The number of epochs, κ, after which the infected recover. By default they never do.
    agents : path, mapping of columns, or data frame, optional
        A table whose columns ``a``, ``tau`` and ``infected`` override the values above.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Process(n=5, a="0.35", tau="0.255").limit()[4]
    Fraction(2, 25)

    References
    ----------
    Karmakar, Podder, Roy and Sadhukhan, Advances in Applied Probability 57 (2025) 749–810.
    """

    def __init__(
        self,
        network: NetworkLike | None = None,
        *,
        n: Numeric | None = None,
        a: PerAgent | None = None,
        tau: PerAgent | None = None,
        infected: Labels | None = None,
        recovery: Numeric | None = None,
        agents: AgentTable | None = None,
    ) -> None:
        self._given = read_setup(network, n, a, tau, infected, recovery, agents)

    @property
    def _setup(self) -> Setup:
        """The process for all but the samplers, which alone can take random agents."""
        self._given.refuse_random("a", "tau")
        return self._given

    @property
    def network(self) -> graphs.Network:
        """Who meets whom, and with what weight."""
        return self._given.network

    @property
    def n(self) -> int:
        """The number of agents."""
        return self._given.n

    @property
    def a(self) -> Fraction | ByLabel[Fraction] | None:
        """The initial action: a fraction if all agents share it, and otherwise a mapping by label."""
        self._given.refuse_random("a")
        return None if self._given.a is None else by_agent(self._given.a, self.network)

    @property
    def tau(self) -> Fraction | ByLabel[Fraction]:
        """The immunity: a fraction if all agents share it, and otherwise a mapping by label."""
        self._given.refuse_random("tau")
        return by_agent(self._given.tau, self.network)

    @property
    def infected(self) -> tuple[Label, ...]:
        """The labels of those infected at the start."""
        return named(self.network.labels, self._given.infected)

    @property
    def recovery(self) -> int | None:
        """The number of epochs after which the infected recover, or None if they never do."""
        return self._given.recovery

    def __repr__(self) -> str:
        given = self._given.arguments()
        return call("Process", {k: v for k, v in given.items() if k != "infected" or self._given.infected != {0}})

    def limit(
        self,
        of: Of = "size",
        *,
        method: Method = "auto",
        expand: bool = False,
        certificate: FilePath | None = None,
        samples: Numeric = SAMPLES,
        seed: Numeric = 0,
        jobs: Numeric = 1,
        scheduler: str | None = None,
        tolerance: Numeric = TOLERANCE,
        timeout: Numeric = TIMEOUT,
    ) -> Distribution:
        """The limiting law: exact, or else a proved enclosure, or on request an estimate.

        Parameters
        ----------
        of : {"size", "set", "actions", "action-sum"}
            The number infected, the infected set, everybody's actions, or their sum.
        method : {"auto", "theorem", "reduction", "enumeration", "sample"}
            ``"theorem"`` takes the paper's theorems, as corrected. ``"reduction"`` takes the theorem for the gap,
            a/(n−1) < τ < 1/(n−1), which the paper leaves open. ``"enumeration"`` uses the rules alone. ``"auto"`` takes
            the first of these that applies. ``"sample"`` runs random orderings until nobody more can be infected.
        expand : bool
            List each set or profile, in place of one for all that differ only by interchangeable agents.
        certificate : path, optional
            Where to write a proof of an exact law, which `exactepi.check` can check without any search.
        samples, seed : int
            The number of random runs, and their seed. They also serve the estimate beside a wide enclosure.
        jobs : int
            The number of cores to sample on. The result does not depend on it.
        scheduler : str, optional
            The address of a Dask scheduler to sample on.
        tolerance : number
            How wide an enclosure may be.
        timeout : number
            Seconds. The bounds found by then are returned, with an `estimate` beside them if they are still wide.

        Returns
        -------
        Distribution
            The law, with its mean and each agent's probability of being infected.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=12, a="3/5", tau="24/275").limit().law
        Law({1: 1/12 ≈ 0.0833333, 11: 41/1056 ≈ 0.0388258, 12: 309/352 ≈ 0.877841})
        >>> exactepi.Process("path:3", a=0, tau="0.3").limit().mean
        Fraction(31, 18)
        """
        kind, way = choice(of, "of", OUTCOMES), choice(method, "method", get_args(Method))
        plan = LawRequest(kind, expand, read_timeout(timeout), **read_sampling(samples, seed))
        workers, tolerance = read_workers(jobs, scheduler), read_tolerance(tolerance)
        if certificate is not None:
            check_writable(certificate)
        if way == "sample":
            from exactepi.process.sampled_limits import sampled_limit  # This loads Numba.

            result = sampled_limit(self._given, plan, workers)
        else:
            result = answers.limit(self._setup, plan, way, tolerance)
        return result if certificate is None else certified(result, self._setup, certificate)

    def after(
        self, epochs: Numeric, of: Of = "size", *, expand: bool = False, timeout: Numeric = TIMEOUT
    ) -> Distribution:
        """The exact law of the state after so many moves.

        Parameters
        ----------
        epochs : int
            The number of moves.
        of, expand
            As for `limit`.
        timeout : number
            Seconds, after which `BudgetError` is raised.

        Returns
        -------
        Distribution

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=5, a=0, tau="0.3").after(2)[2]
        Fraction(4, 25)
        """
        epochs, kind = whole(epochs, "epochs", 0, MAX_EPOCHS), choice(of, "of", OUTCOMES)
        return answers.after(self._setup, epochs, kind, expand, read_timeout(timeout))

    def trace(self, order: Labels, *, timeout: Numeric = TIMEOUT) -> Trace:
        """Every state of one ordering, by the literal rules.

        Parameters
        ----------
        order : labels
            Who moves, in turn.
        timeout : number
            Seconds, after which `BudgetError` is raised.

        Returns
        -------
        Trace
            The start, and the state after each move.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=4, a=0, tau="0.3").trace([2, 1]).states[-1].infected
        (1, 2)
        """
        labels = self.network.labels
        movers = locate_all(order, graphs.positions(self.network), "order")
        given = self._setup.arguments(order=[str(labels[i]) for i in movers], timeout=read_timeout(timeout))
        states = []
        with budgeted(timeout, "a shorter --order or a smaller network") as budget:
            if self.network.edges > TRACED_EDGES:
                raise OutOfBudget(f"a trace takes at most {TRACED_EDGES:,} edges, not {self.network.edges:,}")
            population = self._setup.populated(budget)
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
        """The one equilibrium of the game in which all move at once, at the initial infected set.

        Parameters
        ----------
        timeout : number
            Seconds, after which `BudgetError` is raised.

        Returns
        -------
        Nash
            Each agent's action. It does not depend on `a`.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=3, tau="1/4").nash().actions[2]
        Fraction(1, 3)
        """
        setup = self._setup
        with budgeted(timeout, "fewer infected agents or a smaller network") as budget:
            classes = replace(setup, a=(Fraction(1),) * self.n).lumped(budget)
            healthy = healthy_actions(classes, census(classes, classes.start), budget)
        action = {i: printable(x) for group, x in zip(classes.members, healthy, strict=True) for i in group}
        actions = ByLabel(self.network.labels, (action[i] for i in range(self.n)))
        return Nash(command="nash", input=setup.arguments(timeout=read_timeout(timeout)), actions=actions)

    def extinction(self, *, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Extinction:
        """With recovery, the law and the mean of the first epoch at which nobody is infected.

        Parameters
        ----------
        tolerance : number
            How wide an enclosure may be.
        timeout : number
            Seconds. The bounds found by then are returned.

        Returns
        -------
        Extinction

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=3, a=1, tau="0.6", recovery=2).extinction().expected_time
        Fraction(2, 1)
        """
        if not self._setup.recovery:
            raise InputError("the epidemic never ends without recovery (--recovery KAPPA)")
        tolerance = read_tolerance(tolerance)
        given = self._setup.arguments(tolerance=tolerance, timeout=read_timeout(timeout))
        with budgeted(timeout, "a smaller population, or `simulate`") as budget:
            ending = extinction(self._setup.lumped(budget), tolerance, budget)
        times, slack = ending.times, ending.times.undecided
        # With finitely many states, what is undecided is exactly the tail beyond the times listed.
        spread = Fraction(0) if ending.finite else slack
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
        of: Of = "size",
        *,
        samples: Numeric = SAMPLES,
        seed: Numeric = 0,
        decimals: Numeric | None = None,
        expand: bool = False,
        jobs: Numeric = 1,
        scheduler: str | None = None,
        timeout: Numeric = TIMEOUT,
    ) -> Distribution:
        """The law after so many moves, estimated from random orderings in which every infection is decided exactly.

        Parameters
        ----------
        epochs : int
            The number of moves. To sample the limit, use ``limit(method="sample")``.
        of, expand, samples, seed, jobs, scheduler
            As for `limit`.
        decimals : int, optional
            The places to which outcomes made of actions are rounded. By default that is 6 after more than 20 epochs or
            with random agents, when nearly every run would have an outcome of its own. Otherwise they are exact.
        timeout : number
            Seconds, after which `BudgetError` is raised.

        Returns
        -------
        Distribution
            Each probability is an `Estimate`, with a 95 % interval.

        Examples
        --------
        >>> import exactepi
        >>> process = exactepi.Process(n=5, a=0, tau="0.3")
        >>> process.after(4)[1] in process.simulate(4, samples=1000)[1]
        True
        """
        from exactepi.process.simulation import simulate  # This loads Numba.

        epochs, kind = whole(epochs, "epochs", 0, MAX_EPOCHS), choice(of, "of", OUTCOMES)
        places = None
        if decimals is not None or epochs > EXACT_EPOCHS or any(self._given.random):
            places = whole(DECIMALS if decimals is None else decimals, "decimals", 0, MOST_DECIMALS)
        plan = LawRequest(kind, expand, read_timeout(timeout), **read_sampling(samples, seed))
        return simulate(self._given, plan, epochs, places, read_workers(jobs, scheduler))
