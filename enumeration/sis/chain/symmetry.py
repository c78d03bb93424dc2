"""States of the chain, up to symmetries of the network.

The rules treat people with equal values alike, so an automorphism that keeps the values maps a state's transitions to
those of its image, and the orbits of any group of them form a chain of their own. A state is the number sick in each
class of twins, packed into one integer; automorphisms that permute whole classes then merge states further.
"""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property

from enumeration.budget import Budget

# Beyond this many states it would take long even to find their orbits.
SEARCHED_STATES = 70_000


class Symmetry:
    """Of a network whose people are told apart only by `colours`."""

    def __init__(self, neighbours: Sequence[Sequence[int]], colours: Sequence[Hashable], budget: Budget) -> None:
        self._neighbours, self._colours = neighbours, colours
        self.members = _twins(neighbours, colours, budget)
        self.bits = sum(math.log2(len(group) + 1) for group in self.members)  # log2 of the number of packed states
        self._least: dict[int, int] = {}

    @cached_property
    def places(self) -> list[int]:
        """The value of one sick person in each class, and last the number of packed states."""
        places = [1]
        for group in self.members:
            places.append(places[-1] * (len(group) + 1))
        return places

    def pack(self, sick: Sequence[int]) -> int:
        return sum(place * sick[i] for place, group in zip(self.places, self.members, strict=False) for i in group)

    def counts(self, state: int) -> list[int]:
        return [state // place % (len(group) + 1) for place, group in zip(self.places, self.members, strict=False)]

    def unpack(self, state: int) -> list[int]:
        """One state of the orbit, in which the first members of each class are the sick."""
        sick = [0] * len(self._neighbours)
        for group, count in zip(self.members, self.counts(state), strict=True):
            for i in group[:count]:
                sick[i] = 1
        return sick

    def canonical(self, state: int) -> int:
        """The least state of the orbit."""
        if not self.generators:
            return state
        if state not in self._least:
            orbit = [state]
            seen = {state}
            for known in orbit:
                counts = self.counts(known)
                images = {sum(count * self.places[g[c]] for c, count in enumerate(counts)) for g in self.generators}
                orbit += images - seen
                seen |= images
            self._least.update(dict.fromkeys(orbit, min(orbit)))
        return self._least[state]

    @cached_property
    def states(self) -> float:
        """The number of orbits."""
        if not self.generators:
            return 2 ** min(self.bits, 200.0)
        return len({self.canonical(state) for state in range(self.places[-1])})

    @cached_property
    def class_orbits(self) -> list[list[int]]:
        orbits: dict[int, list[int]] = {}
        for c in range(len(self.members)):
            orbits.setdefault(self.canonical(self.places[c]) if self.generators else c, []).append(c)
        return list(orbits.values())

    @cached_property
    def generators(self) -> list[list[int]]:
        """Permutations of the classes. For each c, some that fix the classes before c and move c wherever it can go."""
        if self.bits > math.log2(SEARCHED_STATES):
            return []
        home = {i: c for c, group in enumerate(self.members) for i in group}
        links = [{home[j] for j in self._neighbours[group[0]]} for group in self.members]
        kinds = [(self._colours[group[0]], len(group), c in links[c]) for c, group in enumerate(self.members)]
        marks = [
            (kind, frozenset((kinds[d], len(links[d])) for d in links[c]), len(links[c]))
            for c, kind in enumerate(kinds)
        ]
        found: list[list[int]] = []
        for c in reversed(range(len(links))):
            reached = {c}
            for d in range(c + 1, len(links)):
                if d not in reached and marks[d] == marks[c] and (g := _automorphism(links, marks, c, d)):
                    found.append(g)
                    while (grown := reached | {g[e] for g in found for e in reached}) != reached:
                        reached = grown
        return found


def _twins(neighbours: Sequence[Sequence[int]], colours: Sequence[Hashable], budget: Budget) -> list[list[int]]:
    """With no weights, twins are those of one colour who have the same neighbours, with or without themselves."""
    classes: list[list[int]] = []
    homes: dict[Hashable, list[int]] = {}
    for i, (others, colour) in enumerate(zip(neighbours, colours, strict=True)):
        budget.check()
        apart, linked = (colour, tuple(sorted(others))), (colour, tuple(sorted([i, *others])))
        home = homes.get(apart) or homes.get(linked)
        if home is None:
            classes.append(home := [])
            homes[apart] = homes[linked] = home
        home.append(i)
    return classes


def _automorphism(links: list[set[int]], marks: Sequence[Hashable], source: int, target: int) -> list[int] | None:
    """One that fixes every class before `source`, and maps that to `target`."""
    import networkx as nx

    graphs = []
    for pinned in source, target:
        graph = nx.Graph()
        roles: dict[int, Hashable] = {c: c for c in range(source)} | {pinned: "moved"}
        graph.add_nodes_from((c, {"mark": (mark, roles.get(c))}) for c, mark in enumerate(marks))
        graph.add_edges_from((c, d) for c, others in enumerate(links) for d in others if c < d)
        graphs.append(graph)
    mapping = nx.vf2pp_isomorphism(*graphs, node_label="mark")
    return mapping and [mapping[c] for c in range(len(links))]
