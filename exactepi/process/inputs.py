"""What a user gives, to a validated population."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from enumeration.budget import Budget
from enumeration.process.rules import Population, initial_state
from enumeration.process.sampling.uniform import FIXED, RandomAgents
from enumeration.process.states.lumping import Classes, lump
from exactepi.catalogue.models import PROCESS
from exactepi.networks import graphs, sources
from exactepi.networks.agents import by_agent, place_agents
from exactepi.networks.graphs import Network
from exactepi.networks.protocols import AgentTable, NetworkLike
from exactepi.process.random_agents import read_uniform, uniform_text
from exactepi.values.errors import InputError
from exactepi.values.labels import ByLabel, Labels, PerAgent, named
from exactepi.values.numbers import Numeric, whole

MAX_AGENTS, RANGES = PROCESS.most_members, PROCESS.ranges
MAX_EPOCHS = 10_000_000


@dataclass(frozen=True)
class Setup:
    """A validated process. `a` is None if it was not given, which only the Nash equilibrium allows.

    For an agent who draws a value as `random` says, `a` or `tau` holds only the upper end. No engine but the sampler
    may be given such a process.
    """

    network: Network
    a: tuple[Fraction, ...] | None
    tau: tuple[Fraction, ...]
    infected: frozenset[int]
    recovery: int | None
    random: RandomAgents = FIXED

    @property
    def n(self) -> int:
        """The number of agents."""
        return self.network.nodes

    @cached_property
    def population(self) -> Population:
        """The process as the engines take it."""
        return self._populated(lambda: None)

    @cached_property
    def classes(self) -> Classes:
        """Its classes of interchangeable agents."""
        return self._lumped(self.population, lambda: None)

    def populated(self, budget: Budget) -> Population:
        """`population`, built within the budget if this is its first use."""
        if "population" not in vars(self):
            budget.status = lambda: "building the population"
            vars(self)["population"] = self._populated(budget.check_setup)
        return self.population

    def lumped(self, budget: Budget) -> Classes:
        """`classes`, built within the budget if this is their first use."""
        if "classes" not in vars(self):
            vars(self)["classes"] = self._lumped(self.populated(budget), budget.check_setup)
        return self.classes

    def arguments(self, **options: object) -> dict[str, object]:
        """The `input` of a result: arguments that give this process again, and then the call's own."""
        size = {"n": self.n} if self.network == graphs.complete(self.n) else {"network": self.network}
        given: dict[str, object] = {
            **size,
            "a": self.a and by_agent(self.a, self.network),
            "tau": by_agent(self.tau, self.network),
            **self._random_arguments(),
            "infected": [str(label) for label in named(self.network.labels, self.infected)],
            "recovery": self.recovery,
        }
        return {name: value for name, value in (given | options).items() if value is not None}

    def refuse_random(self, *names: str) -> None:
        """Raise if one of these parameters is drawn for each run, since only the samplers can take that."""
        for name, uniform in self.random._asdict().items():
            if uniform and name in names:
                raise InputError(
                    f"{name} is {uniform_text(uniform)}, so it has no one value: "
                    "random agents are for `simulate` and `limit --method sample`"
                )

    def _random_arguments(self) -> dict[str, object]:
        """The text of each parameter that is drawn, and a table of the agents who have their own values."""
        texts, table = {}, {}
        for name, values, uniform in ("a", self.a, self.random.a), ("tau", self.tau, self.random.tau):
            if values and uniform:
                texts[name] = uniform_text(uniform)
                if fixed := sorted(set(range(self.n)).difference(uniform.agents)):
                    table[name] = ByLabel(named(self.network.labels, fixed), (values[i] for i in fixed))
        return {**texts, "agents": table or None}

    def _lumped(self, population: Population, poll: Callable[[], None]) -> Classes:
        """The classes of interchangeable agents. Those who draw a value are so only among themselves."""
        start = initial_state(population)
        # `lump` keeps apart those who start at different actions, and these shifts pass every true action.
        shifted = list(start.actions)
        for shift, uniform in (2, self.random.a), (4, self.random.tau):
            for i in uniform.agents if uniform else ():
                shifted[i] += shift
        return lump(population, replace(start, actions=tuple(shifted)), poll)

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
    """The number of agents, validated."""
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
    """The process that the arguments of `Process` describe, validated."""
    if (network is None) == (n is None):
        both = "" if n is None else ", not both"
        raise InputError(f"give either the number of agents (-n) or a network (--network){both}")
    graph = graphs.complete(read_n(n)) if network is None else sources.bounded(network, MAX_AGENTS, "the process")
    if graph.nodes < 2:
        raise InputError(f"the process needs from 2 to {MAX_AGENTS:,} agents, and the network has {graph.nodes:,}")
    table = place_agents(agents, RANGES, graph)
    start = table.infected(infected)
    random = RandomAgents(
        read_uniform(a, "a", graph.nodes, table.columns.get("a", ())),
        read_uniform(tau, "tau", graph.nodes, table.columns.get("tau", ())),
    )
    actions = table.values("a", random.a.upper if random.a else a)
    immunities = table.values("tau", random.tau.upper if random.tau else tau)
    if immunities is None:
        raise InputError("tau, the immunity, is needed (--tau)")
    kappa = None if recovery is None else whole(recovery, "recovery", 1, MAX_EPOCHS)
    return Setup(graph, actions, immunities, start, kappa, random)
