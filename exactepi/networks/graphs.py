"""Undirected networks with labels and exact weights, and their saved form."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, TypeAlias

from exactepi.catalogue.models import MOST_NODES
from exactepi.values.errors import InputError
from exactepi.values.labels import Label, Positions
from exactepi.values.numbers import fraction_text, whole, within

if TYPE_CHECKING:
    import networkx as nx

MAX_NODES, MAX_EDGES = MOST_NODES, 5_000_000
# A weight is held as a number of parts, of which this many make 1. Any ordinary decimal is then a whole number, which
# is made and added several times faster than a fraction, in a third of the memory.
ONE = 10**30
Parts: TypeAlias = int | Fraction


@dataclass(frozen=True, repr=False)
class Network:
    """An undirected network with exact positive weights. Get one from `exactepi.network`.

    Attributes
    ----------
    labels
        The nodes, in order. Two labels are the same if they read the same, so 1 and "1" name one node.
    note
        How a file was read, and what was merged or dropped. It is empty if there is nothing to say.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.network("path:3").labels
    (1, 2, 3)
    """

    labels: tuple[Label, ...]
    _pairs: tuple[tuple[int, int], ...] | None  # None is the complete graph, which is never written out.
    _weights: tuple[Parts, ...] | None = None  # None if all are 1.
    note: str = field(default="", compare=False)
    _aliases: tuple[str, ...] | None = field(default=None, compare=False)  # A second name for each node.
    _encoding: str | None = field(default=None, compare=False)  # As given, for a table of agents that is not Unicode.

    @property
    def nodes(self) -> int:
        """The number of nodes, isolated ones included.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.network("bipartite:2,3").nodes
        5
        """
        return len(self.labels)

    @property
    def edges(self) -> int:
        """The number of linked pairs.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.network("bipartite:2,3").edges
        6
        """
        return self.nodes * (self.nodes - 1) // 2 if self._pairs is None else len(self._pairs)

    def to_networkx(self) -> "nx.Graph[Label]":
        """A copy as a NetworkX graph.

        Returns
        -------
        networkx.Graph
            Each edge has a ``weight``, which is a fraction.

        Examples
        --------
        >>> import exactepi
        >>> list(exactepi.network("path:3").to_networkx().edges(data="weight"))
        [(1, 2, Fraction(1, 1)), (2, 3, Fraction(1, 1))]
        """
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self.labels)
        graph.add_weighted_edges_from((self.labels[i], self.labels[j], w) for i, j, w in weighted_pairs(self))
        return graph

    def __repr__(self) -> str:
        return f"<Network: nodes={self.nodes:,}, edges={self.edges:,}>"

    @cached_property
    def _positions(self) -> Positions:
        return Positions(self.labels, self._aliases or ())


def positions(network: Network) -> Mapping[str, int]:
    """Each node's place, by the text of its label or of its alias."""
    return network._positions


def encoding_of(network: Network) -> str | None:
    """The encoding that was given for the network's file, if any."""
    return network._encoding


def pairs(network: Network) -> Sequence[tuple[int, int]]:
    """The edges as pairs of places (i, j) with i < j, in the order that seeded samples rely on."""
    if network._pairs is not None:
        return network._pairs
    check_size(network.nodes, network.edges)
    return list(itertools.combinations(range(network.nodes), 2))


def weighted_pairs(network: Network) -> Iterator[tuple[int, int, Fraction]]:
    """Each edge as its two places and its weight."""
    weights = network._weights or itertools.repeat(ONE)
    return ((i, j, _weight_of(parts)) for (i, j), parts in zip(pairs(network), weights, strict=False))


def parts_of(weight: Fraction) -> Parts:
    """A weight in the form in which it is held."""
    parts = weight * ONE
    return parts.numerator if parts.denominator == 1 else parts


@lru_cache(maxsize=1000)  # Most networks have few distinct weights, and their edges can share the fractions.
def _weight_of(parts: Parts) -> Fraction:
    return Fraction(parts, ONE)


def is_complete(network: Network) -> bool:
    """Whether every pair is linked, and all with one weight."""
    all_linked = network.edges == network.nodes * (network.nodes - 1) // 2
    return all_linked and len(set(network._weights or [ONE])) == 1


def is_weighted(network: Network) -> bool:
    """Whether some edge has a weight other than 1."""
    return network._weights is not None


def degrees(network: Network) -> list[int]:
    """Each node's number of neighbours."""
    if network._pairs is None:
        return [network.nodes - 1] * network.nodes
    counts = [0] * network.nodes
    for i, j in network._pairs:
        counts[i] += 1
        counts[j] += 1
    return counts


def check_size(nodes: int, edges: int) -> None:
    """Refuse a network with at least so many nodes and edges, if that is past the limits."""
    if nodes > MAX_NODES:
        raise InputError(f"the network has {nodes:,} nodes or more, and the limit is {MAX_NODES:,}")
    if edges > MAX_EDGES:
        raise InputError(f"the network has {edges:,} edges or more, and the limit is {MAX_EDGES:,}")


def complete(n: int) -> Network:
    """The complete graph on the nodes 1 to n."""
    return Network(tuple(range(1, n + 1)), None)


def assemble(labels: Iterable[Label], weights: Mapping[tuple[int, int], Fraction]) -> Network:
    """The network with these labels, and with positive weights keyed by (i, j) with i < j."""
    return from_parts(labels, weights, map(parts_of, weights.values()))


def from_parts(labels: Iterable[Label], edges: Iterable[tuple[int, int]], weights: Iterable[Parts]) -> Network:
    """The network with these labels, distinct edges (i, j) with i < j, and the positive weight of each in parts."""
    values = tuple(weights)
    weighted = any(parts != ONE for parts in values)
    return Network(tuple(labels), tuple(edges), values if weighted else None)


def to_json(network: Network) -> dict[str, object]:
    """The form in which a network is saved."""
    if network._pairs is None:
        return {"complete": network.nodes}
    labels = [str(label) for label in network.labels]
    if network._weights is None:
        edges = [[labels[i], labels[j]] for i, j in network._pairs]
    else:
        edges = [[labels[i], labels[j], fraction_text(w)] for i, j, w in weighted_pairs(network)]
    # A sweep saves `infected` and its table of agents as they were given, and so perhaps by alias.
    aliases = {"aliases": list(network._aliases)} if network._aliases else {}
    return {"labels": labels, **aliases, "edges": edges}


def from_json(data: Mapping[str, object]) -> Network:
    """The network that `to_json` saved."""
    if "complete" in data:
        return complete(whole(data["complete"], "the size of the network", 2, MAX_NODES))
    try:
        labels, edges, aliases = _list(data["labels"]), _list(data["edges"]), _list(data.get("aliases", []))
        index = {str(label): i for i, label in enumerate(labels)}
        weights = {}
        for u, v, *weight in map(_list, edges):
            i, j = sorted((index[str(u)], index[str(v)]))
            weights[i, j] = within(weight[0], "a weight", "(0, inf)") if weight else Fraction(1)
        distinct_labels = 0 < len(index) == len(labels)
        distinct_edges = len(weights) == len(edges) and all(i != j for i, j in weights)
        if not distinct_labels or not distinct_edges or len(aliases) not in (0, len(labels)):
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise InputError("a saved network needs its `labels`, and distinct `edges` between them") from None
    return replace(assemble(index, weights), _aliases=tuple(map(str, aliases)) or None)


def _list(value: object) -> Sequence[object]:
    if not isinstance(value, list | tuple):
        raise TypeError
    return value
