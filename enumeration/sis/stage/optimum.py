"""The profile of greatest welfare, as a minimum cut.

Welfare falls short of the sum of all c0 by their own c0 for each person who isolates, and for each sick–healthy edge
whose ends both socialise by the sick end's c2 and the healthy end's c1. Join a source to the sick and the healthy to a
sink at capacity c0, and the sick to their healthy neighbours at c2 + c1. The source's side of a cut is then the sick
who socialise and the healthy who isolate.
"""

from collections.abc import Sequence

from enumeration.budget import Budget
from enumeration.isolation import isolated
from enumeration.sis.stage.elimination import Stage
from enumeration.sis.stage.payoffs import Stakes

_SOURCE, _SINK = -1, -2
ISOLATED_ARCS = 5_000  # NetworkX cannot be interrupted, so a larger cut is found in a child process.


def optimal_profile(stage: Stage, stakes: Stakes, budget: Budget) -> list[bool]:
    """Whether each person socialises, in a profile of the greatest welfare."""
    arcs = {i: rivals for i, rivals in enumerate(stage.rivals) if stage.sick[i] and rivals}
    if not arcs or not any(stakes.harm):
        return [True] * len(stage.sick)
    budget.check()
    side = isolated(budget, _source_side, arcs, stakes, needed=sum(map(len, arcs.values())) > ISOLATED_ARCS)
    return [not rivals or (i in side) == bool(stage.sick[i]) for i, rivals in enumerate(stage.rivals)]


def _source_side(arcs: dict[int, Sequence[int]], stakes: Stakes) -> set[int]:
    import networkx as nx

    worth, harm = stakes.worth, stakes.harm
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(((i, j, harm[i] + harm[j]) for i in arcs for j in arcs[i]), "capacity")
    graph.add_weighted_edges_from(((_SOURCE, i, worth[i]) for i in arcs), "capacity")
    graph.add_weighted_edges_from(((j, _SINK, worth[j]) for i in arcs for j in arcs[i]), "capacity")
    return nx.minimum_cut(graph, _SOURCE, _SINK)[1][0]
