"""The profile of greatest welfare, as a minimum cut.

Welfare falls short of n c0 by c0 for each person who isolates, and by c1 + c2 for each sick–healthy edge whose ends
both socialise. Join a source to the sick and the healthy to a sink at capacity c0, and the sick to their healthy
neighbours at c1 + c2. The source's side of a cut is then the sick who socialise and the healthy who isolate.
"""

from enumeration.budget import Budget
from enumeration.isolation import isolated
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import Stage

_SOURCE, _SINK = -1, -2


def optimal_profile(game: Game, stage: Stage, budget: Budget) -> list[bool]:
    ratio = (game.c1 + game.c2) / game.c0
    arcs = [(i, j) for i, rivals in enumerate(stage.rivals) if stage.sick[i] for j in rivals]
    if not arcs or not ratio:
        return [True] * game.n
    side = isolated(budget, _source_side, arcs, ratio.denominator, ratio.numerator, needed=len(arcs) > 5_000)
    return [not rivals or (i in side) == bool(stage.sick[i]) for i, rivals in enumerate(stage.rivals)]


def _source_side(arcs: list[tuple[int, int]], isolation: int, contact: int) -> set[int]:
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_edges_from(arcs, capacity=contact)
    graph.add_edges_from(((_SOURCE, i) for i, _ in arcs), capacity=isolation)
    graph.add_edges_from(((j, _SINK) for _, j in arcs), capacity=isolation)
    return nx.minimum_cut(graph, _SOURCE, _SINK)[1][0]
