"""Networks that have a name, such as `star:5`."""

import itertools
import re
from collections.abc import Iterable

from exactepi.networks.graphs import (
    MAX_NODES,
    Network,
    check_size,
    complete,
)
from exactepi.networks.objects import from_graph
from exactepi.values.numbers import whole

NAMES = "complete:N, star:N, path:N, cycle:N, bipartite:M,N, scale-free:N[,LINKS], karate or florentine"
NAME = re.compile(r"(complete|star|path|cycle|bipartite|scale-free):(.*)|(karate|florentine)", re.IGNORECASE)


def scale_free_sizes(source: object) -> tuple[int, int] | None:
    """(N, LINKS) if `source` is the name of a scale-free network."""
    name = NAME.fullmatch(source.strip()) if isinstance(source, str) else None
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


def generate(kind: str, sizes: str, seed: int) -> Network:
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
