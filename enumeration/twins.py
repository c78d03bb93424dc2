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
    """The classes, in the order of their first members. `None` stands for the complete graph. `poll` may raise."""
    classes: list[list[int]] = []
    apart: dict[Hashable, list[int]] = {}
    linked: dict[Hashable, list[list[int]]] = {}
    for node, colour in enumerate(colours):
        poll()
        key = colour if weights is None else (colour, frozenset(weights[node].items()))
        home = apart.get(key)
        if home is None and weights is not None:
            row = weights[node]
            rivals = linked.setdefault((colour, frozenset([node, *row])), [])
            home = next((c for c in rivals if all(k == c[0] or w == weights[c[0]][k] for k, w in row.items())), None)
        if home is None:
            home = apart[key] = []
            classes.append(home)
            if weights is not None:
                rivals.append(home)
        home.append(node)
    return classes
