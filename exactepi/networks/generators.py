"""Networks that have a name, such as `star:5`."""

import itertools
import random
import re
from collections.abc import Iterable

from exactepi.networks.graphs import MAX_NODES, Network, assemble, check_size, complete
from exactepi.networks.limits import admit, watched
from exactepi.values.numbers import exact, whole

NAMES = "complete:N, star:N, path:N, cycle:N, bipartite:M,N, scale-free:N[,LINKS], karate or florentine"
NAME = re.compile(r"(complete|star|path|cycle|bipartite|scale-free):(.*)|(karate|florentine)", re.IGNORECASE)


def scale_free_sizes(source: object) -> tuple[int, int] | None:
    """The sizes (N, LINKS) if `source` is the name of a scale-free network, and otherwise None."""
    name = NAME.fullmatch(source.strip()) if isinstance(source, str) else None
    if not name or (name[1] or "").lower() != "scale-free":
        return None
    size, comma, links = name[2].partition(",")
    n = whole(size, "N in scale-free:N", 2, MAX_NODES)
    m = whole(links, "LINKS in scale-free:N,LINKS", 1, n - 1) if comma else 1
    check_size(n, (n - m) * m)
    return n, m


def scale_free_pairs(n: int, links: int, seed: int) -> tuple[tuple[int, int], ...]:
    """The edges from preferential attachment, with the draws and the order of NetworkX's `barabasi_albert_graph`.

    That function cannot be stopped at a timeout, and needs several times the memory.
    """
    draw = random.Random(seed).choice
    later: list[list[int]] = [list(range(1, links + 1)), *([] for _ in range(links))]
    ends = [0] * links + later[0]  # Each node, once for each of its links.
    for node in watched(range(links + 1, n)):
        targets: set[int] = set()
        while len(targets) < links:
            targets.add(draw(ends))
        for target in targets:
            later[target].append(node)
        later.append([])
        ends += [*targets, *[node] * links]
    return tuple(watched((i, j) for i, neighbours in enumerate(later) for j in neighbours))


def generate(kind: str, sizes: str, seed: int) -> Network:
    """The network of a name, which is split at its colon: "star" and "5" for `star:5`."""
    if kind in ("karate", "florentine"):
        return _classic(kind)
    edges: Iterable[tuple[int, int]]
    if scale_free := scale_free_sizes(f"{kind}:{sizes}"):
        n, links = scale_free
        admit(n)
        edges = scale_free_pairs(n, links, seed)
    elif kind == "bipartite":
        left, _, right = sizes.partition(",")
        m = whole(left, "M in bipartite:M,N", 1, MAX_NODES)
        n = m + whole(right, "N in bipartite:M,N", 1, MAX_NODES)
        admit(n, m * (n - m))
        edges = itertools.product(range(m), range(m, n))
    else:
        n = whole(sizes, f"N in {kind}:N", 3 if kind == "cycle" else 2, MAX_NODES)
        admit(n)
        if kind == "complete":
            return complete(n)
        edges = ((0 if kind == "star" else j - 1, j) for j in range(1, n))
        if kind == "cycle":
            edges = itertools.chain(edges, [(0, n - 1)])
    return Network(tuple(range(1, n + 1)), tuple(watched(edges)))


def _classic(kind: str) -> Network:
    import networkx as nx

    if kind == "karate":
        graph = nx.convert_node_labels_to_integers(nx.karate_club_graph(), first_label=1)
    else:
        graph = nx.florentine_families_graph()
    place = {node: i for i, node in enumerate(graph)}
    return assemble(graph, {(place[u], place[v]): exact(w, "weight") for u, v, w in graph.edges.data("weight", 1)})
