"""What a user gives, to a validated population."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from enumeration.process.rules import Population
from enumeration.process.states.lumping import Classes, lump
from exactepi.networks import graphs, sources
from exactepi.networks.graphs import Network
from exactepi.networks.reading.agents import read_agents
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import ByLabel, infected_set, locate, named
from exactepi.values.numbers import Numeric, choice, whole, within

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
        if self.a is None:
            raise InputError("a, the initial action, is needed (-a)")
        if graphs.is_complete(self.network):
            return Population(self.a, self.tau, self.infected, None, self.recovery)
        weights: list[dict[int, Fraction]] = [{} for _ in range(self.n)]
        for i, j, weight in graphs.weighted_pairs(self.network):
            weights[i][j] = weights[j][i] = weight
        return Population(self.a, self.tau, self.infected, weights, self.recovery)

    @cached_property
    def classes(self) -> Classes:
        return lump(self.population)

    def arguments(self, **options: Any) -> dict[str, Any]:
        """The `input` of a result: arguments that give this process again, and then the call's own."""
        given = {
            **({"n": self.n} if self.network == graphs.complete(self.n) else {"network": self.network}),
            "a": self.a and self.by_agent(self.a),
            "tau": self.by_agent(self.tau),
            "infected": [str(label) for label in named(self.network.labels, self.infected)],
            "recovery": self.recovery,
        }
        return {name: value for name, value in (given | options).items() if value is not None}

    def by_agent(self, values: tuple[Fraction, ...]) -> Fraction | ByLabel[Fraction]:
        shared = common(values)
        return ByLabel(self.network.labels, values) if shared is None else shared


def common(values: tuple[Fraction, ...] | None) -> Fraction | None:
    """The one value that all agents have, if they do."""
    return values[0] if values and values.count(values[0]) == len(values) else None


def read_n(n: object) -> int:
    return whole(n, "n", 2, MAX_AGENTS)


def read_setup(
    network: Any, n: Numeric | None, a: Any, tau: Any, infected: Any, recovery: Numeric | None, agents: Any
) -> Setup:
    if (network is None) == (n is None):
        raise InputError(
            "give either the number of agents (-n) or a network (--network)" + ", not both" * (n is not None)
        )
    graph = graphs.complete(read_n(n)) if network is None else sources.network(network)
    if not 2 <= graph.nodes <= MAX_AGENTS:
        raise InputError(f"the process needs from 2 to {MAX_AGENTS:,} agents, and the network has {graph.nodes:,}")
    positions = graphs.positions(graph)
    table = _agent_table(agents, positions)
    marked = table.get("infected", {})
    start = frozenset() if infected is None and any(marked.values()) else infected_set(infected, positions)
    start = frozenset(i for i in start | marked.keys() if marked.get(i, True))
    if marked and not start:
        raise InputError("the table of agents leaves nobody infected; mark someone in it, or give --infected")
    actions = _per_agent("a", a, table.get("a", {}), graph)
    immunities = _per_agent("tau", tau, table.get("tau", {}), graph)
    if immunities is None:
        raise InputError("tau, the immunity, is needed (--tau)")
    kappa = None if recovery is None else whole(recovery, "recovery", 1, MAX_EPOCHS)
    return Setup(graph, actions, immunities, start, kappa)


def _agent_table(agents: Any, positions: Mapping[str, int]) -> dict[str, dict[int, Any]]:
    """From a file, or from its columns as mappings by label."""
    if agents is not None and not isinstance(agents, Mapping):
        agents = read_agents(agents, RANGES)
    table = {}
    for given, column in (agents or {}).items():
        name = choice(given, "a column of agents", (*RANGES, "infected"))
        table[name] = {
            locate(label, positions, "the table of agents"): within(x, name, RANGES[name])
            if name in RANGES
            else bool(x)
            for label, x in column.items()
        }
    return table


def _per_agent(name: str, given: Any, overrides: Mapping[int, Fraction], graph: Network) -> tuple[Fraction, ...] | None:
    """From one number, a mapping by label, or a sequence in the network's order."""
    values: list[Any] = [None] * graph.nodes
    if hasattr(given, "items"):
        for label, value in given.items():
            position = locate(label, graphs.positions(graph), name)
            values[position] = within(value, f"{name} of agent {quote(label)}", RANGES[name])
    elif isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", None) != 0:
        values = [within(value, name, RANGES[name]) for value in given]
        if len(values) != graph.nodes:
            raise InputError(f"{name} has {len(values)} values for {graph.nodes} agents")
    elif given is not None:
        values = [within(given, name, RANGES[name])] * graph.nodes
    elif not overrides:
        return None
    for position, value in overrides.items():
        values[position] = value
    for label, value in zip(graph.labels, values, strict=True):
        if value is None:
            raise InputError(f"agent {quote(label)} has no {name}; give it one, or give a common value")
    return tuple(values)
