"""What a user gives, to a validated population."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from enumeration.budget import Budget
from enumeration.process.rules import Population
from enumeration.process.states.lumping import Classes, lump
from exactepi.networks import graphs, sources
from exactepi.networks.agents import by_agent, place_agents
from exactepi.networks.graphs import Network
from exactepi.networks.protocols import AgentTable, NetworkLike
from exactepi.values.errors import InputError
from exactepi.values.labels import Labels, PerAgent, named
from exactepi.values.numbers import Numeric, whole

MAX_AGENTS = 100_000
MAX_EPOCHS = 10_000_000
RANGES = {"a": "[0, 1]", "tau": "(0, 1]"}


@dataclass(frozen=True)
class Setup:
    """`a` is None if it was not given, which only the Nash equilibrium allows."""

    network: Network
    a: tuple[Fraction, ...] | None
    tau: tuple[Fraction, ...]
    infected: frozenset[int]
    recovery: int | None

    @property
    def n(self) -> int:
        return self.network.nodes

    @cached_property
    def population(self) -> Population:
        return self._populated(lambda: None)

    @cached_property
    def classes(self) -> Classes:
        return lump(self.population)

    def populated(self, budget: Budget) -> Population:
        """`population`, built within the budget if this is its first use."""
        if "population" not in vars(self):
            budget.status = lambda: "building the population"
            vars(self)["population"] = self._populated(budget.check_setup)
        return self.population

    def lumped(self, budget: Budget) -> Classes:
        """`classes`, built within the budget if this is their first use."""
        if "classes" not in vars(self):
            vars(self)["classes"] = lump(self.populated(budget), poll=budget.check_setup)
        return self.classes

    def arguments(self, **options: object) -> dict[str, object]:
        """The `input` of a result: arguments that give this process again, and then the call's own."""
        given: dict[str, object] = {
            **({"n": self.n} if self.network == graphs.complete(self.n) else {"network": self.network}),
            "a": self.a and by_agent(self.a, self.network),
            "tau": by_agent(self.tau, self.network),
            "infected": [str(label) for label in named(self.network.labels, self.infected)],
            "recovery": self.recovery,
        }
        return {name: value for name, value in (given | options).items() if value is not None}

    def _populated(self, poll: Callable[[], None]) -> Population:
        if self.a is None:
            raise InputError("a, the initial action, is needed (-a)")
        if graphs.is_complete(self.network):
            return Population(self.a, self.tau, self.infected, None, self.recovery)
        weights: list[dict[int, Fraction]] = [{} for _ in range(self.n)]
        for i, j, weight in graphs.weighted_pairs(self.network):
            poll()
            weights[i][j] = weights[j][i] = weight
        return Population(self.a, self.tau, self.infected, weights, self.recovery)


@dataclass(frozen=True)
class LawRequest:
    """What a law is to be of, in how many seconds, and from which runs if it is sampled."""

    of: str
    expand: bool
    timeout: Fraction
    samples: int
    seed: int


def read_n(n: object) -> int:
    return whole(n, "n", 2, MAX_AGENTS)


def read_setup(
    network: NetworkLike | None,
    n: Numeric | None,
    a: PerAgent | None,
    tau: PerAgent | None,
    infected: Labels | None,
    recovery: Numeric | None,
    agents: AgentTable | None,
) -> Setup:
    if (network is None) == (n is None):
        both = "" if n is None else ", not both"
        raise InputError(f"give either the number of agents (-n) or a network (--network){both}")
    graph = graphs.complete(read_n(n)) if network is None else sources.bounded(network, MAX_AGENTS, "the process")
    if graph.nodes < 2:
        raise InputError(f"the process needs from 2 to {MAX_AGENTS:,} agents, and the network has {graph.nodes:,}")
    table = place_agents(agents, RANGES, graph)
    start, actions, immunities = table.infected(infected), table.values("a", a), table.values("tau", tau)
    if immunities is None:
        raise InputError("tau, the immunity, is needed (--tau)")
    kappa = None if recovery is None else whole(recovery, "recovery", 1, MAX_EPOCHS)
    return Setup(graph, actions, immunities, start, kappa)
