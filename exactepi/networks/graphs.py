"""Undirected networks with labels and exact weights, from a name, a NetworkX graph or a file."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactepi.values.errors import InputError
from exactepi.values.labels import Label
from exactepi.values.numbers import fraction_text

MAX_NODES, MAX_EDGES = 2_000_000, 5_000_000
ONE = Fraction(1)


@dataclass(frozen=True, repr=False)
class Network:
    """Get one from `exactepi.network`. `note` says how a file was read."""

    labels: tuple[Label, ...]
    _pairs: tuple[tuple[int, int], ...] | None  # None is the complete graph, which is never written out.
    _weights: tuple[Fraction, ...] | None = None  # None if all are 1.
    note: str = field(default="", compare=False)

    @property
    def nodes(self) -> int:
        return len(self.labels)

    @property
    def edges(self) -> int:
        return self.nodes * (self.nodes - 1) // 2 if self._pairs is None else len(self._pairs)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` whose `weight`s are fractions."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self.labels)
        graph.add_weighted_edges_from((self.labels[i], self.labels[j], w) for i, j, w in weighted_pairs(self))
        return graph

    def __repr__(self) -> str:
        return f"<Network: nodes={self.nodes:,}, edges={self.edges:,}>"

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {str(label): i for i, label in enumerate(self.labels)}


def positions(network: Network) -> Mapping[str, int]:
    return network._positions


def pairs(network: Network) -> Sequence[tuple[int, int]]:
    if network._pairs is not None:
        return network._pairs
    check_size(network.nodes, network.edges)
    return list(itertools.combinations(range(network.nodes), 2))


def weighted_pairs(network: Network) -> Iterator[tuple[int, int, Fraction]]:
    weights = network._weights or itertools.repeat(ONE)
    return ((i, j, w) for (i, j), w in zip(pairs(network), weights, strict=False))


def is_complete(network: Network) -> bool:
    """Every pair is linked, with one weight."""
    return 2 * network.edges == network.nodes * (network.nodes - 1) and len(set(network._weights or [1])) == 1


def is_weighted(network: Network) -> bool:
    return network._weights is not None


def degrees(network: Network) -> list[int]:
    if network._pairs is None:
        return [network.nodes - 1] * network.nodes
    counts = [0] * network.nodes
    for i, j in network._pairs:
        counts[i] += 1
        counts[j] += 1
    return counts


def check_size(nodes: int, edges: int) -> None:
    if nodes > MAX_NODES:
        raise InputError(f"the network has {nodes:,} nodes or more, and the limit is {MAX_NODES:,}")
    if edges > MAX_EDGES:
        raise InputError(f"the network has {edges:,} edges or more, and the limit is {MAX_EDGES:,}")


def complete(n: int) -> Network:
    return Network(tuple(range(1, n + 1)), None)


def assemble(labels: Iterable[Label], weights: Mapping[tuple[int, int], Fraction], note: str = "") -> Network:
    """From positive weights keyed by (i, j) with i < j."""
    values = tuple(weights.values())
    weighted = any(w is not ONE and w != 1 for w in values)
    return Network(tuple(labels), tuple(weights), values if weighted else None, note)


def to_json(network: Network) -> dict[str, Any]:
    if network._pairs is None:
        return {"complete": network.nodes}
    labels = list(positions(network))
    if network._weights is None:
        return {"labels": labels, "edges": [[labels[i], labels[j]] for i, j in network._pairs]}
    return {
        "labels": labels,
        "edges": [[labels[i], labels[j], fraction_text(w)] for i, j, w in weighted_pairs(network)],
    }
