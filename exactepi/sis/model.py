"""The SIS empathy game, as users call it."""

from typing import Any

from enumeration.sis.chain.methods import METHODS
from exactepi.networks import graphs
from exactepi.output.render import call
from exactepi.results.distribution import Distribution
from exactepi.results.sis.chain import Empathy, Eradication, Reproduction
from exactepi.results.sis.numbers import Bounds
from exactepi.results.sis.simulation import Simulation
from exactepi.results.sis.stage import Anarchy, Equilibrium
from exactepi.running.work import SAMPLES, TIMEOUT, TOLERANCE, budgeted, read_sampling, read_timeout, read_tolerance
from exactepi.running.workers import read_workers
from exactepi.sis import chain, stage
from exactepi.sis.inputs import CHAIN, MAX_STEPS, PLAY, read_setup
from exactepi.values.labels import ByLabel, locate_all, named
from exactepi.values.numbers import Numeric, choice, fraction_text, whole, within
from exactepi.values.quantities import Quantity


class SISGame:
    """The SIS empathy game of Eksin, Shamma and Weitz, on anything that `exactepi.network` takes. Weights are ignored.

    `beta` and `delta` are the chances of transmission and of healing. `c0`, `c1` and `c2` weigh socialising, risk
    aversion and empathy. A call asks only for those it uses. `infected` is labels or "all", by default the first node.
    `undecided` is "sick-isolate", "healthy-isolate" or "by-cost". In place of a network, `n` gives the complete graph,
    or with `power_law` the degree distribution P(k) ∝ k^−γ, which is enough for `bounds` and `verify`.
    """

    def __init__(
        self,
        network: Any = None,
        *,
        beta: Numeric | None = None,
        delta: Numeric | None = None,
        c0: Numeric = 1,
        c1: Numeric | None = None,
        c2: Numeric | None = None,
        infected: Any = None,
        undecided: str = "sick-isolate",
        n: Numeric | None = None,
        power_law: Numeric | None = None,
    ) -> None:
        self._setup = read_setup(
            network, n, infected, undecided, beta=beta, delta=delta, c0=c0, c1=c1, c2=c2, power_law=power_law
        )

    network = property(lambda self: self._setup.network)
    infected = property(lambda self: named(self.network.labels, self._setup.infected))
    undecided = property(lambda self: self._setup.undecided)
    beta = property(lambda self: self._setup.numbers.get("beta"))
    delta = property(lambda self: self._setup.numbers.get("delta"))
    c0 = property(lambda self: self._setup.numbers.get("c0"))
    c1 = property(lambda self: self._setup.numbers.get("c1"))
    c2 = property(lambda self: self._setup.numbers.get("c2"))

    def __repr__(self) -> str:

        return call(
            "SISGame", self._setup.arguments("infected undecided" * bool(self._setup.graph), "beta delta c0 c1 c2")
        )

    def payoffs(self, social: Any) -> ByLabel[Quantity]:
        """Each person's payoff in the initial state, if those in `social` socialise and the others isolate."""
        chosen = set(locate_all(social, graphs.positions(self.network), "social"))
        game, state = stage.initial_stage(self._setup)
        profile = [i in chosen for i in range(game.n)]
        return stage.payoffs(self._setup, game, state, profile, state.contacts(profile))

    def equilibrium(self, *, all: bool = False, timeout: Numeric = TIMEOUT) -> Equilibrium:
        """The strategy played in the initial state, with the rounds of elimination. `all` adds every equilibrium."""
        given = self._setup.arguments(f"infected {PLAY}", all=all, timeout=read_timeout(timeout))
        with budgeted(timeout, "`sis anarchy`, which gives the worst and the best") as budget:
            return stage.equilibrium(self._setup, given, budget)

    def anarchy(self, *, timeout: Numeric = TIMEOUT) -> Anarchy:
        """The optimal welfare in the initial state, and the prices of anarchy and of stability."""
        given = self._setup.arguments("infected c0 c1 c2", timeout=read_timeout(timeout))
        with budgeted(timeout, "a smaller network") as budget:
            return stage.anarchy(self._setup, given, budget)

    def reproduction(
        self,
        *,
        method: str = "auto",
        symbolic: bool = False,
        tolerance: Numeric = TOLERANCE,
        timeout: Numeric = TIMEOUT,
    ) -> Reproduction:
        """R0 and R*. `method` is "auto", "exact" or "enclosure". `symbolic` adds them as functions of β and δ."""
        given = self._chain_arguments("", method, tolerance, timeout, symbolic=symbolic)
        with budgeted(timeout, "a smaller network" if symbolic else chain.ADVICE) as budget:
            return chain.reproduction(self._setup, given, budget)

    def r0(self, *, method: str = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Quantity:
        """The expected transmissions by a patient zero drawn uniformly, before they first heal."""
        return self.reproduction(method=method, tolerance=tolerance, timeout=timeout).r0  # type: ignore[return-value]

    def r_star(self, *, method: str = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Quantity:
        """The same for a patient zero drawn in proportion to degree."""
        return self.reproduction(method=method, tolerance=tolerance, timeout=timeout).r_star  # type: ignore[return-value]

    def eradication(
        self,
        *,
        method: str = "auto",
        symbolic: bool = False,
        tolerance: Numeric = TOLERANCE,
        timeout: Numeric = TIMEOUT,
    ) -> Eradication:
        """The expected number of steps until nobody is sick."""
        given = self._chain_arguments("infected", method, tolerance, timeout, symbolic=symbolic)
        with budgeted(timeout, "a smaller network" if symbolic else chain.ADVICE) as budget:
            return chain.eradication(self._setup, given, budget)

    def after(
        self, steps: Numeric, *, method: str = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT
    ) -> Distribution:
        """The law of the number sick after so many steps, and each person's probability of being sick."""
        given = self._chain_arguments("infected", method, tolerance, timeout, steps=whole(steps, "steps", 0, MAX_STEPS))
        with budgeted(timeout, f"fewer --steps, or {chain.ADVICE}") as budget:
            return chain.after(self._setup, given, budget)

    def empathy(self, *, method: str = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Empathy:
        """R0 and R* for every c2, and the true critical empathies beside the paper's."""
        given = self._setup.arguments("beta delta c0 c1 undecided", **_solving(method, tolerance, timeout))
        with budgeted(timeout, "`sis sweep simulate`") as budget:
            return chain.empathy(self._setup, given, budget)

    def bounds(self, *, symbolic: bool = False, timeout: Numeric = TIMEOUT) -> Bounds:
        """The paper's bounds and thresholds. `symbolic` adds the closed forms as SymPy expressions."""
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
        initial: Numeric | None = None,
        fresh: bool = False,
        trajectory: bool = False,
        jobs: Numeric = 1,
        scheduler: str | None = None,
        timeout: Numeric = TIMEOUT,
    ) -> Simulation:
        """Estimates from random runs of at most `steps` steps.

        `initial` draws who is sick at first for each run: "one" person, or a share of them. `fresh` draws a new network
        for each run, if it was named "scale-free:N". `trajectory` adds the first run, step by step.
        """
        from exactepi.sis import simulation

        if initial is not None:
            one = str(initial).strip().lower() == "one"
            initial = "one" if one else fraction_text(within(initial, 'initial, unless it is "one",', "(0, 1]"))
        given = self._setup.arguments(
            "infected " * (initial is None) + CHAIN,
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

    def _chain_arguments(
        self, used: str, method: str, tolerance: Numeric, timeout: Numeric, **options: Any
    ) -> dict[str, Any]:
        used, optional = (f"{used} {PLAY}", "beta delta") if options.get("symbolic") else (f"{used} {CHAIN}", "")
        return self._setup.arguments(used, optional, **options, **_solving(method, tolerance, timeout))


def _solving(method: str, tolerance: Numeric, timeout: Numeric) -> dict[str, Any]:
    return {
        "method": choice(method, "method", METHODS),
        "tolerance": read_tolerance(tolerance),
        "timeout": read_timeout(timeout),
    }
