"""Networks from the objects of other libraries."""

from typing import Any

from exactepi.networks.graphs import Network, check_size
from exactepi.networks.reading.builder import Builder
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import within


def from_graph(graph: Any) -> Network:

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
