"""The SIS empathy game, as users call it."""

from fractions import Fraction
from typing import Literal, TypeAlias, cast

from exactepi.networks import graphs
from exactepi.networks.graphs import Network
from exactepi.networks.protocols import AgentTable, NetworkLike
from exactepi.output.render import call
from exactepi.results.sis.export import Export
from exactepi.results.sis.numbers import Bounds
from exactepi.results.sis.simulation import Simulation
from exactepi.results.sis.stage import Anarchy, Equilibrium
from exactepi.running.work import SAMPLES, TIMEOUT, budgeted, read_sampling, read_timeout
from exactepi.running.workers import read_workers
from exactepi.sis import export, stage
from exactepi.sis.chain_calls import ChainCalls
from exactepi.sis.inputs import CHAIN, MAX_STEPS, PLAY, read_setup
from exactepi.values.labels import ByLabel, Label, Labels, PerAgent, locate_all, named
from exactepi.values.numbers import Numeric, choice, fraction_text, whole, within
from exactepi.values.quantities import Quantity

Undecided: TypeAlias = Literal["sick-isolate", "healthy-isolate", "by-cost"]
Parameter: TypeAlias = Fraction | ByLabel[Fraction]


class SISGame(ChainCalls):
    """The SIS empathy game: people on a network, healthy or sick, who socialise or isolate.

    Socialising pays ``c0``, less ``c1`` for each socialising sick neighbour of someone healthy, or ``c2`` for each
    socialising healthy neighbour of someone sick. Each such contact infects with chance ``beta``, and the sick heal
    with chance ``delta`` a step. Each of these five is one number, a mapping by label, or a sequence in the network's
    order. A call asks only for those that it uses.

    Parameters
    ----------
    network : network, optional
        Anything that `exactepi.network` takes. Weights are ignored.
    beta : number, mapping or sequence, optional
        The chance that one contact infects a person, in [0, 1].
    delta : number, mapping or sequence, optional
        The chance of healing in a step, in (0, 1].
    c0 : number, mapping or sequence
        The payoff of socialising, above 0.
    c1 : number, mapping or sequence, optional
        The risk aversion of the healthy, 0 or more.
    c2 : number, mapping or sequence, optional
        The empathy of the sick, 0 or more.
    infected : labels or "all", optional
        Who is sick at first. By default, the first node.
    undecided : {"sick-isolate", "healthy-isolate", "by-cost"}
        Who gives way where eliminating dominated actions leaves a choice. Under "by-cost" the healthy do if c1 > c2.
    agents : path, mapping or data frame, optional
        A table with the column ``agent``, and any of the five values and ``infected``. It overrides the arguments.
    n : int, optional
        In place of a network, the complete graph on so many people.
    power_law : number, optional
        With `n`, the exponent γ of a degree distribution P(k) ∝ k^−γ, which is enough for `bounds` and ``verify``.

    References
    ----------
    Eksin, Shamma and Weitz, Scientific Reports 7 (2017) 44122, https://doi.org/10.1038/srep44122.

    Examples
    --------
    >>> import exactepi
    >>> game = exactepi.SISGame("path:2", beta="1/2", delta={1: "1/2", 2: "1/4"}, c1=0, c2=0)
    >>> game.eradication().expected_time
    Fraction(6, 1)
    """

    def __init__(
        self,
        network: NetworkLike | None = None,
        *,
        beta: PerAgent | None = None,
        delta: PerAgent | None = None,
        c0: PerAgent = 1,
        c1: PerAgent | None = None,
        c2: PerAgent | None = None,
        infected: Labels | None = None,
        undecided: Undecided = "sick-isolate",
        agents: AgentTable | None = None,
        n: Numeric | None = None,
        power_law: Numeric | None = None,
    ) -> None:
        self._setup = read_setup(
            network, n, infected, undecided, agents, power_law, beta=beta, delta=delta, c0=c0, c1=c1, c2=c2
        )

    @property
    def network(self) -> Network:
        """The network that the game is played on."""
        return self._setup.network

    @property
    def infected(self) -> tuple[Label, ...]:
        """Those who are sick at first."""
        return named(self.network.labels, self._setup.infected)

    @property
    def undecided(self) -> Undecided:
        """The rule for those whom elimination leaves undecided."""
        return cast(Undecided, self._setup.undecided)

    @property
    def beta(self) -> Parameter | None:
        """The chance that one contact infects a person. It is by label if people differ, and None if not given."""
        return self._given("beta")

    @property
    def delta(self) -> Parameter | None:
        """The chance of healing in a step. It is by label if people differ, and None if not given."""
        return self._given("delta")

    @property
    def c0(self) -> Parameter:
        """The payoff of socialising. It is by label if people differ."""
        return self._setup.shown("c0")

    @property
    def c1(self) -> Parameter | None:
        """The risk aversion of the healthy. It is by label if people differ, and None if not given."""
        return self._given("c1")

    @property
    def c2(self) -> Parameter | None:
        """The empathy of the sick. It is by label if people differ, and None if not given."""
        return self._given("c2")

    def __repr__(self) -> str:
        used = "" if self._setup.graph is None else "infected undecided"
        return call("SISGame", self._setup.arguments(used, "beta delta c0 c1 c2"))

    def payoffs(self, social: Labels) -> ByLabel[Quantity]:
        """Each person's payoff in the initial state, for any choice of actions.

        Parameters
        ----------
        social : labels
            Those who socialise. The others isolate.

        Returns
        -------
        mapping of label to Fraction

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("path:3", c1="0.9", c2="0.2").payoffs([1, 2])
        {1: Fraction(4, 5), 2: Fraction(1, 10), 3: Fraction(0, 1)}
        """
        return stage.payoffs(self._setup, set(locate_all(social, graphs.positions(self.network), "social")))

    def equilibrium(self, *, all: bool = False, timeout: Numeric = TIMEOUT) -> Equilibrium:
        """The strategy played in the initial state, with the rounds of elimination that lead to it.

        Parameters
        ----------
        all : bool
            Also list every pure equilibrium.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Equilibrium

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("star:4", c1="0.4", c2="0.5").equilibrium().social
        (2, 3, 4)
        """
        given = self._setup.arguments(f"infected {PLAY}", all=all, timeout=read_timeout(timeout))
        advice = "`sis anarchy`, which gives the worst and the best" if all else "a smaller network"
        with budgeted(timeout, advice) as budget:
            return stage.equilibrium(self._setup, given, budget)

    def anarchy(self, *, timeout: Numeric = TIMEOUT) -> Anarchy:
        """The optimal welfare in the initial state, and the worst and best equilibrium's share of it.

        Parameters
        ----------
        timeout : number
            The seconds allowed. If they run out, the equilibria's welfare is enclosed.

        Returns
        -------
        Anarchy

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("star:4", c1=2, c2="0.5").anarchy().price_of_anarchy
        Fraction(1, 3)
        """
        given = self._setup.arguments("infected c0 c1 c2", timeout=read_timeout(timeout))
        with budgeted(timeout, "a smaller network") as budget:
            return stage.anarchy(self._setup, given, budget)

    def bounds(self, *, symbolic: bool = False, timeout: Numeric = TIMEOUT) -> Bounds:
        """The paper's bounds and thresholds. They assume common values, and are None if people differ.

        Parameters
        ----------
        symbolic : bool
            Also give the closed forms as formulas.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Bounds

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("star:4", beta="0.4", delta="0.2", c2="0.6").bounds().r0_bound
        Fraction(3, 2)
        """
        from exactepi.sis.bounds import bounds

        given = self._setup.arguments("beta delta c0", "c1 c2", symbolic=symbolic, timeout=read_timeout(timeout))
        with budgeted(timeout, "a smaller network") as budget:
            return bounds(self._setup, given, budget)

    def simulate(
        self,
        steps: Numeric,
        *,
        samples: Numeric = SAMPLES,
        seed: Numeric = 0,
        initial: Literal["one"] | Numeric | None = None,
        fresh: bool = False,
        trajectory: bool = False,
        jobs: Numeric = 1,
        scheduler: str | None = None,
        timeout: Numeric = TIMEOUT,
    ) -> Simulation:
        """Estimates from random runs, for networks of any size.

        Parameters
        ----------
        steps : int
            The most steps in a run.
        samples : int
            The number of runs.
        seed : int
            The seed of the runs. With the other arguments, it fixes the result.
        initial : "one" or number, optional
            Draw who is sick at first for each run, in place of ``infected``: one person, or this share of them.
        fresh : bool
            Draw a new network for each run. It must have been named "scale-free:N".
        trajectory : bool
            Also give the first run, step by step.
        jobs : int
            The processes to use on this machine.
        scheduler : str, optional
            The address of a Dask cluster to use instead.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Simulation

        Examples
        --------
        >>> import exactepi
        >>> game = exactepi.SISGame("star:4", beta="0.4", delta="0.2", c1="0.4", c2="0.25")
        >>> game.after(5).infection[2] in game.simulate(5, samples=1000).infection[2]
        True
        """
        from exactepi.sis import simulation  # This loads Numba.

        if initial is not None:
            one = str(initial).strip().lower() == "one"
            initial = "one" if one else fraction_text(within(initial, 'initial, unless it is "one",', "(0, 1]"))
        given = self._setup.arguments(
            f"infected {CHAIN}" if initial is None else CHAIN,
            initial=initial,
            steps=whole(steps, "steps", 0, MAX_STEPS),
            **read_sampling(samples, seed),
            fresh=fresh,
            trajectory=trajectory,
            timeout=read_timeout(timeout),
        )
        if fresh and self._setup.scale_free:
            given["network"] = "scale-free:{},{}".format(*self._setup.scale_free)
        with budgeted(timeout, simulation.ADVICE) as budget:
            return simulation.simulate(self._setup, given, read_workers(jobs, scheduler), budget)

    def export(self, of: Literal["chain", "game"] = "chain", *, timeout: Numeric = TIMEOUT) -> Export:
        """The Markov chain, to be saved for Storm, or the stage game in the initial state, for Gambit.

        Parameters
        ----------
        of : {"chain", "game"}
            What to export. A chain may have 2,000,000 transitions, which 10 people never pass, and a game 16 people.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Export

        Examples
        --------
        >>> import exactepi
        >>> game = exactepi.SISGame("star:4", beta="0.4", delta="0.2", c1="0.4", c2="0.25")
        >>> game.export().save("chain.drn")
        >>> game.export("game").save("game.nfg")
        """
        what = choice(of, "of", ("chain", "game"))
        used, write = (CHAIN, export.chain) if what == "chain" else ("c0 c1 c2", export.game)
        given = self._setup.arguments(f"infected {used}", of=what, timeout=read_timeout(timeout))
        with budgeted(timeout, export.ADVICE) as budget:
            return write(self._setup, given, budget)

    def _given(self, name: str) -> Parameter | None:
        return self._setup.shown(name) if name in self._setup.values else None
