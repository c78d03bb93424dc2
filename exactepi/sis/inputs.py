"""What a user gives, to a validated game. A parameter is asked for only by the calls that use it."""

import numbers
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias

from enumeration.budget import Budget
from enumeration.sis.budgeted_pairs import AllPairs, PolledPairs
from enumeration.sis.people import Personal, Rates, pooled
from enumeration.sis.rules import RULES, Game, Pairs
from exactepi.catalogue.models import SIS
from exactepi.networks import generators, graphs, sources
from exactepi.networks.agents import Agents, place_agents
from exactepi.networks.graphs import Network
from exactepi.networks.protocols import AgentTable, NetworkLike
from exactepi.values.errors import InputError
from exactepi.values.labels import ByLabel, Labels, PerAgent
from exactepi.values.numbers import Numeric, choice, whole, within

# The `input` of a result: keyword arguments of every type, as they are saved and loaded.
Given: TypeAlias = dict[str, Any]

MAX_POWER_LAW_NODES = 1_000_000
MAX_STEPS = 10_000_000
PLAY, CHAIN = "c0 c1 c2 undecided", "beta delta c0 c1 c2 undecided"


@dataclass(frozen=True)
class Setup:
    """A validated game. With a power law there is no network, only its number of nodes."""

    n: int
    graph: Network | None
    values: dict[str, Personal[Fraction]]
    infected: frozenset[int]
    undecided: str
    scale_free: tuple[int, int] | None = None  # (N, LINKS), if the network was named so.
    start_was_named: bool = False

    @property
    def network(self) -> Network:
        """The network, for a call that cannot do with a power law."""
        if self.graph is None:
            raise InputError("this needs a network (--network); a power law gives only the degrees")
        return self.graph

    @property
    def numbers(self) -> dict[str, Fraction]:
        """The values that everyone shares."""
        return {name: value for name, value in self.values.items() if isinstance(value, Fraction)}

    @property
    def differing(self) -> tuple[str, ...]:
        """The names of the values in which people differ."""
        return tuple(name for name, value in self.values.items() if isinstance(value, tuple))

    @property
    def unclaimed(self) -> str:
        """The note for a result that leaves out what the paper says."""
        return (
            f"The paper's claims assume common values, and are left out: people differ in {', '.join(self.differing)}."
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes that every result has."""
        if self.graph is not None and graphs.is_weighted(self.graph):
            return ("The SIS game ignores the network's weights: every edge counts alike.",)
        return ()

    @property
    def rates(self) -> Rates:
        """Each person's β and δ."""
        return Rates(self.personal("beta"), self.personal("delta"))

    def personal(self, name: str) -> Personal[Fraction]:
        """The value of this name: one for everyone, or each person's own."""
        if name not in self.values:
            raise InputError(f"{name} is needed (--{name})")
        return self.values[name]

    def __getitem__(self, name: str) -> Fraction:
        """The value of this name, which everyone must share."""
        value = self.personal(name)
        if isinstance(value, tuple):
            raise InputError(f"this needs one {name} for everyone")
        return value

    def shown(self, name: str) -> Fraction | ByLabel[Fraction]:
        """The value of this name as users see it, by label if people differ."""
        value = self.personal(name)
        return ByLabel(self.network.labels, value) if isinstance(value, tuple) else value

    def with_empathy(self, c2: Fraction) -> "Setup":
        """The same game with this c2 for everyone."""
        return replace(self, values=self.values | {"c2": c2})

    def game(self, budget: Budget | None = None) -> Game:
        """The game as the engines take it. Every pass over its pairs heeds the budget."""
        c0, c1, c2 = map(self.personal, ("c0", "c1", "c2"))
        return Game(self.n, polled_pairs(self.network, budget or Budget()), c0, c1, c2, self.undecided)

    def sick(self) -> list[int]:
        """Each person's health at first, where 1 is sick."""
        health = [0] * self.n
        for i in self.infected:
            health[i] = 1
        return health

    def arguments(self, used: str, optional: str = "", **options: object) -> Given:
        """The `input` of a result: the network, the parameters that the call uses, and then the call's own."""
        given: Given = {"power_law": self["power_law"], "n": self.n} if self.graph is None else {"network": self.graph}
        for name in [*used.split(), *(name for name in optional.split() if name in self.values)]:
            if name == "infected":
                labels = self.network.labels
                given[name] = [str(labels[i]) for i in sorted(self.infected)]
            else:
                given[name] = self.undecided if name == "undecided" else self.shown(name)
        return given | {name: value for name, value in options.items() if value is not None}


def polled_pairs(network: Network, budget: Budget) -> Pairs:
    """The network's edges, every pass over which heeds the budget."""
    graphs.check_size(network.nodes, network.edges)
    everyone = AllPairs(network.nodes)
    return PolledPairs(everyone if network.edges == len(everyone) else graphs.pairs(network), budget)


def read_setup(
    network: NetworkLike | None,
    n: Numeric | None,
    infected: Labels | None,
    undecided: str,
    agents: AgentTable | None = None,
    power_law: Numeric | None = None,
    **given: PerAgent | None,
) -> Setup:
    """The validated game that the arguments of `SISGame` describe."""
    undecided = choice(undecided, "undecided", RULES)
    if network is not None and (n is not None or power_law is not None):
        raise InputError("give either --network, or -n with or without --power-law, not both")
    if network is None and n is None:
        if power_law is None:
            raise InputError("a network is needed (--network)")
        raise InputError("a power law needs the number of nodes (-n)")
    if power_law is not None:
        if agents is not None:
            raise InputError("--agents needs a network (--network); a power law gives only the degrees")
        common: dict[str, Personal[Fraction]] = {
            name: within(value, name, SIS.ranges[name]) for name, value in given.items() if value is not None
        }
        common["power_law"] = within(power_law, "power-law", "[0, 100]")
        return Setup(whole(n, "n", 2, MAX_POWER_LAW_NODES), None, common, frozenset(), undecided)
    graph = graphs.complete(whole(n, "n", 2, graphs.MAX_NODES)) if network is None else sources.network(network)
    if graph.nodes < 2:
        raise InputError("the game needs at least 2 people, and the network has 1")
    table = place_agents(agents, SIS.ranges, graph)
    values = {name: value for name in SIS.ranges if (value := _personal(table, name, given.get(name))) is not None}
    named = infected is not None or bool(table.columns.get("infected"))
    setup = Setup(
        graph.nodes, graph, values, table.infected(infected), undecided, generators.scale_free_sizes(network), named
    )
    if undecided == "by-cost" and not {"c1", "c2"}.isdisjoint(setup.differing):
        raise InputError(
            "--undecided by-cost needs one c1 and one c2 for everyone; give sick-isolate or healthy-isolate"
        )
    return setup


def _personal(table: Agents, name: str, given: PerAgent | None) -> Personal[Fraction] | None:
    if name not in table.columns and isinstance(given, str | numbers.Number):  # No need to list a million people.
        return within(given, name, SIS.ranges[name])
    values = table.values(name, given)
    return None if values is None else pooled(values)
