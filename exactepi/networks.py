"""Undirected networks with labels and exact weights, from a name, a NetworkX graph or a file."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactepi.errors import InputError, quote
from exactepi.labels import Label
from exactepi.numbers import Numeric, fraction_text, whole, within

MAX_NODES, MAX_EDGES = 2_000_000, 5_000_000
MAX_SEED = 2**63 - 1
NAMES = "complete:N, star:N, path:N, cycle:N, bipartite:M,N, scale-free:N[,LINKS], karate or florentine"
_NAME = re.compile(r"(complete|star|path|cycle|bipartite|scale-free):(.*)|(karate|florentine)", re.IGNORECASE)
_ONE = Fraction(1)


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
    weights = network._weights or itertools.repeat(_ONE)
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
    weighted = any(w is not _ONE and w != 1 for w in values)
    return Network(tuple(labels), tuple(weights), values if weighted else None, note)


def network(
    source: Any,
    *,
    seed: Numeric = 0,
    columns: str | Sequence[str] | None = None,
    header: bool | None = None,
    layout: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    repeats: str | None = None,
    case: str | None = None,
) -> Network:
    """A network from a NetworkX graph, a name such as "star:5", or a file.

    `seed` is for "scale-free:N". The other options settle how a file is read; see docs/networks.md.
    """
    if isinstance(source, Network):
        return source
    if isinstance(source, Mapping):
        return _from_json(source)
    if hasattr(source, "is_multigraph"):
        return from_graph(source)
    if isinstance(source, str) and (name := _NAME.fullmatch(source.strip())) and not os.path.isfile(source):
        return _generate((name[1] or name[3]).lower(), name[2], whole(seed, "seed", 0, MAX_SEED))
    if not isinstance(source, str | os.PathLike) or not os.path.exists(source):
        raise InputError(f"network {quote(source)} is neither a file nor one of {NAMES}")
    from exactepi.files.reading import read_network
    from exactepi.files.reading.options import read_options

    return read_network(source, read_options(columns, header, layout, decimal, encoding, sheet, repeats, case))


def from_graph(graph: Any) -> Network:
    from exactepi.files.reading.builder import Builder

    check_size(len(graph), graph.number_of_edges())
    builder = Builder()
    for node in graph:
        if builder.knows(str(node)):
            raise InputError(f"two nodes of the graph both read {quote(node)}; give them distinct labels")
        builder.node(str(node))
    for u, v, weight in graph.edges(data="weight"):
        exact = None if weight is None else within(weight, f"the weight of {quote(u)} – {quote(v)}", "[0, inf)")
        builder.edge(str(u), str(v), exact)
    return builder.finish(None, labels=list(graph))


def scale_free_sizes(source: object) -> tuple[int, int] | None:
    """(N, LINKS) if `source` is the name of a scale-free network."""
    name = _NAME.fullmatch(source.strip()) if isinstance(source, str) else None
    if not name or (name[1] or "").lower() != "scale-free":
        return None
    size, comma, links = name[2].partition(",")
    n = whole(size, "N in scale-free:N", 2, MAX_NODES)
    m = whole(links, "LINKS in scale-free:N,LINKS", 1, n - 1) if comma else 1
    check_size(n, (n - m) * m)
    return n, m


def scale_free_pairs(n: int, links: int, seed: int) -> tuple[tuple[int, int], ...]:
    import networkx as nx

    return tuple(nx.barabasi_albert_graph(n, links, seed=seed).edges)


def _generate(kind: str, sizes: str, seed: int) -> Network:
    if random := scale_free_sizes(f"{kind}:{sizes}"):
        return Network(tuple(range(1, random[0] + 1)), scale_free_pairs(*random, seed))
    if kind in ("karate", "florentine"):
        import networkx as nx

        karate = kind == "karate"
        return from_graph(
            nx.convert_node_labels_to_integers(nx.karate_club_graph(), 1) if karate else nx.florentine_families_graph()
        )
    edges: Iterable[tuple[int, int]]
    if kind == "bipartite":
        left, _, right = sizes.partition(",")
        m = whole(left, "M in bipartite:M,N", 1, MAX_NODES)
        n = m + whole(right, "N in bipartite:M,N", 1, MAX_NODES)
        check_size(n, m * (n - m))
        edges = itertools.product(range(m), range(m, n))
    else:
        n = whole(sizes, f"N in {kind}:N", 3 if kind == "cycle" else 2, MAX_NODES)
        if kind == "complete":
            return complete(n)
        edges = [(0 if kind == "star" else j - 1, j) for j in range(1, n)] + [(0, n - 1)] * (kind == "cycle")
    return Network(tuple(range(1, n + 1)), tuple(edges))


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


def _from_json(data: Mapping[str, Any]) -> Network:
    if "complete" in data:
        return complete(whole(data["complete"], "the size of the network", 2, MAX_NODES))
    try:
        index = {str(label): i for i, label in enumerate(data["labels"])}
        weights = {}
        for u, v, *weight in data["edges"]:
            i, j = sorted((index[u], index[v]))
            weights[i, j] = within(weight[0], "a weight", "(0, inf)") if weight else _ONE
        if not index or len(weights) != len(data["edges"]) or any(i == j for i, j in weights):
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise InputError("a saved network needs its `labels`, and distinct `edges` between them") from None
    return assemble(index, weights)
