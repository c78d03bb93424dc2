"""What a user gives, to a validated game. A parameter is asked for only by the calls that use it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from enumeration.sis.rules import RULES, Game
from exactepi.networks import generators, graphs, sources
from exactepi.networks.graphs import Network
from exactepi.values.errors import InputError
from exactepi.values.labels import infected_set
from exactepi.values.numbers import Numeric, choice, whole, within

MAX_POWER_LAW_NODES = 1_000_000
MAX_STEPS = 10_000_000
RANGES = {
    "beta": "[0, 1]",
    "delta": "(0, 1]",
    "c0": "(0, inf)",
    "c1": "[0, inf)",
    "c2": "[0, inf)",
    "power_law": "[0, 100]",
}
PLAY, CHAIN = "c0 c1 c2 undecided", "beta delta c0 c1 c2 undecided"


@dataclass(frozen=True)
class Setup:
    """With a power law there is no network, only its number of nodes."""

    n: int
    graph: Network | None
    numbers: dict[str, Fraction]
    infected: frozenset[int]
    undecided: str
    scale_free: tuple[int, int] | None = None  # (N, LINKS), if the network was named so.

    @property
    def network(self) -> Network:
        if self.graph is None:
            raise InputError("this needs a network (--network); a power law gives only the degrees")
        return self.graph

    def __getitem__(self, name: str) -> Fraction:
        if name not in self.numbers:
            raise InputError(f"{name} is needed (--{name})")
        return self.numbers[name]

    def game(self, c2: Fraction | None = None) -> Game:
        empathy = self["c2"] if c2 is None else c2
        return Game(self.n, graphs.pairs(self.network), self["c0"], self["c1"], empathy, self.undecided)

    def sick(self) -> list[int]:
        return [int(i in self.infected) for i in range(self.n)]

    def arguments(self, used: str, optional: str = "", **options: Any) -> dict[str, Any]:
        """The `input` of a result: the network, the parameters that the call uses, and then the call's own."""
        given: dict[str, Any] = (
            {"power_law": self["power_law"], "n": self.n} if self.graph is None else {"network": self.graph}
        )
        for name in [*used.split(), *(name for name in optional.split() if name in self.numbers)]:
            if name == "infected":
                labels = self.network.labels
                given[name] = [str(labels[i]) for i in sorted(self.infected)]
            else:
                given[name] = self.undecided if name == "undecided" else self[name]
        return given | {name: value for name, value in options.items() if value is not None}


def read_setup(network: Any, n: Numeric | None, infected: Any, undecided: str, **given: Numeric | None) -> Setup:
    numbers = {
        name: within(value, name.replace("_", "-"), RANGES[name]) for name, value in given.items() if value is not None
    }
    undecided = choice(undecided, "undecided", RULES)
    if network is not None and (n is not None or "power_law" in numbers):
        raise InputError("give either --network, or -n with or without --power-law, not both")
    if network is None and n is None:
        raise InputError(
            "a power law needs the number of nodes (-n)"
            if "power_law" in numbers
            else "a network is needed (--network)"
        )
    if "power_law" in numbers:
        return Setup(whole(n, "n", 2, MAX_POWER_LAW_NODES), None, numbers, frozenset(), undecided)
    graph = graphs.complete(whole(n, "n", 2, graphs.MAX_NODES)) if network is None else sources.network(network)
    if graph.nodes < 2:
        raise InputError("the game needs at least 2 people, and the network has 1")
    start = infected_set(infected, graphs.positions(graph))
    return Setup(graph.nodes, graph, numbers, start, undecided, generators.scale_free_sizes(network))
