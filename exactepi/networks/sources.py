"""A network from whatever a user gives: a name, a NetworkX graph, a file, or its saved form."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from exactepi.networks.generators import NAME, NAMES, generate
from exactepi.networks.graphs import MAX_NODES, ONE, Network, assemble, complete
from exactepi.networks.limits import admit, at_most, timed
from exactepi.networks.objects import from_graph
from exactepi.networks.protocols import Graph, NetworkLike
from exactepi.networks.reading.formats import read_network
from exactepi.networks.reading.options import read_options
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import MAX_SEED, Numeric, whole, within


def network(
    source: NetworkLike,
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
    timeout: Numeric | None = None,
) -> Network:
    """A network from a NetworkX graph, a name such as "star:5", or a file.

    `seed` is for "scale-free:N". The other options settle how a file is read; see docs/networks.md.
    """
    if isinstance(source, Network):
        return source
    if isinstance(source, Mapping):
        return _from_json(source)
    if isinstance(source, Graph):
        return from_graph(source)
    if isinstance(source, str) and (name := NAME.fullmatch(source.strip())) and not os.path.isfile(source):
        with timed(timeout):
            return generate((name[1] or name[3]).lower(), name[2], whole(seed, "seed", 0, MAX_SEED))
    if not isinstance(source, str | os.PathLike) or not os.path.exists(source):
        raise InputError(f"network {quote(source)} is neither a file nor one of {NAMES}")

    return read_network(source, read_options(columns, header, layout, decimal, encoding, sheet, repeats, case))


def bounded(source: NetworkLike, agents: int, model: str) -> Network:
    """As `network`, for a model that takes at most so many agents."""
    with at_most(agents, model):
        graph = network(source)
        admit(graph.nodes)
    return graph


def _from_json(data: Mapping[str, Any]) -> Network:
    if "complete" in data:
        return complete(whole(data["complete"], "the size of the network", 2, MAX_NODES))
    try:
        index = {str(label): i for i, label in enumerate(data["labels"])}
        weights = {}
        for u, v, *weight in data["edges"]:
            i, j = sorted((index[u], index[v]))
            weights[i, j] = within(weight[0], "a weight", "(0, inf)") if weight else ONE
        if not index or len(weights) != len(data["edges"]) or any(i == j for i, j in weights):
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise InputError("a saved network needs its `labels`, and distinct `edges` between them") from None
    return assemble(index, weights)
