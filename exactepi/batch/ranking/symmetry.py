"""Sets of people that a symmetry of the network maps to each other, and that therefore give one answer.

Two sets are joined only when a symmetry between them has been found. Missing one costs time, and nothing else.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from enumeration.twins import twin_classes
from exactepi.batch.ranking.interventions import People
from exactepi.networks import graphs
from exactepi.networks.graphs import Network

if TYPE_CHECKING:
    import networkx as nx

Weights: TypeAlias = list[dict[int, Fraction]]

# On a larger network only twins are sought, since a search for other symmetries may cost more than it saves.
SEARCHED_NODES = 60


def representatives(
    sets: Sequence[People], network: Network, traits: Sequence[Hashable], weighted: bool
) -> dict[People, People]:
    """For each set, the first in the list that is known to be symmetric to it.

    A symmetry keeps everybody's `traits` and every link, and if `weighted` also the link's weight.
    """
    weights = None if graphs.is_complete(network) else _weights(network, weighted)
    home = {i: c for c, members in enumerate(twin_classes(weights, traits)) for i in members}
    first: dict[tuple[int, ...], People] = {}
    by_twins = {people: first.setdefault(tuple(sorted(home[i] for i in people)), people) for people in sets}
    if weights is None or network.nodes > SEARCHED_NODES:
        return by_twins
    merged = _by_isomorphism(list(first.values()), weights, traits)
    return {people: merged[twin] for people, twin in by_twins.items()}


def _weights(network: Network, weighted: bool) -> Weights:
    rows: Weights = [{} for _ in range(network.nodes)]
    for i, j, weight in graphs.weighted_pairs(network):
        rows[i][j] = rows[j][i] = weight if weighted else Fraction(1)
    return rows


def _by_isomorphism(sets: list[People], weights: Weights, traits: Sequence[Hashable]) -> dict[People, People]:
    """Mark each set on the network. Equal hashes only suggest an isomorphism, which is then sought."""
    import networkx as nx

    kinds = {trait: k for k, trait in enumerate(dict.fromkeys(traits))}
    plain = nx.Graph()
    plain.add_nodes_from(range(len(weights)))
    plain.add_edges_from((i, j, {"weight": hash(w)}) for i, row in enumerate(weights) for j, w in row.items())

    def marked(people: People) -> "nx.Graph[int]":
        graph = plain.copy()
        nx.set_node_attributes(graph, {i: f"{kinds[t]} {i in people}" for i, t in enumerate(traits)}, "mark")
        return graph

    alike: dict[str, list[People]] = defaultdict(list)
    found = {}
    for people in sets:
        graph = marked(people)
        rivals = alike[nx.weisfeiler_lehman_graph_hash(graph, "weight", "mark")]
        found[people] = next((rival for rival in rivals if _is_symmetric(graph, marked(rival), weights)), people)
        if found[people] == people:
            rivals.append(people)
    return found


def _is_symmetric(first: "nx.Graph[int]", second: "nx.Graph[int]", weights: Weights) -> bool:
    import networkx as nx

    image = nx.vf2pp_isomorphism(first, second, node_label="mark")
    if image is None:
        return False
    return all(weights[image[i]][image[j]] == weight for i, row in enumerate(weights) for j, weight in row.items())
