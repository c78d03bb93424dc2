"""Interchangeable nodes.

Two nodes are twins if they have one colour and the same weight to every third node. Swapping them is then
an automorphism, so being twins is an equivalence, and a class is either a clique or has no edge inside.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence


def twin_classes(
    weights: Sequence[Mapping[int, Hashable]] | None,
    colours: Sequence[Hashable],
    poll: Callable[[], None] = lambda: None,
) -> list[list[int]]:
    """The classes of twins, in the order of their first members.

    `weights[i]` maps i's neighbours to their weights, and None stands for the complete graph. `poll` may raise.
    """
    classes: list[list[int]] = []
    # Twins with no edge between them have the same row of weights, so one look-up finds their class.
    by_row: dict[Hashable, list[int]] = {}
    # Twins with an edge have the same neighbours once each counts itself. Their weights must then be compared.
    by_neighbours: dict[Hashable, list[list[int]]] = {}
    for node, colour in enumerate(colours):
        poll()
        key = colour if weights is None else (colour, frozenset(weights[node].items()))
        home = by_row.get(key)
        candidates: list[list[int]] = []
        if home is None and weights is not None:
            candidates = by_neighbours.setdefault((colour, frozenset([node, *weights[node]])), [])
            home = next((group for group in candidates if _weigh_alike(weights, node, group[0])), None)
        if home is None:
            home = by_row[key] = []
            classes.append(home)
            candidates.append(home)
        home.append(node)
    return classes


def _weigh_alike(weights: Sequence[Mapping[int, Hashable]], node: int, other: int) -> bool:
    """Whether two linked nodes with the same other neighbours have the same weight to each of those."""
    return all(third == other or weight == weights[other][third] for third, weight in weights[node].items())
