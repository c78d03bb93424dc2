"""States of the chain, up to symmetries of the network.

The rules treat people with equal values alike, so an automorphism that keeps the values maps a state's transitions to
those of its image, and the orbits of any group of them form a chain of their own. A state is the number sick in each
class of twins, packed into one integer; automorphisms that permute whole classes then merge states further.
"""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property

from enumeration.budget import Budget

SEARCHED_STATES = 70_000  # Beyond this many packed states it would take long even to find their orbits.
SEARCHED_CLASSES = 40  # The search for an automorphism cannot be interrupted, so it is kept to small graphs.
COUNTED_BITS = 200  # More states than 2^200 are called 2^200, so that forecasts of their cube stay finite.


class Symmetry:
    """The symmetries of a network whose people are told apart only by `colours`.

    A state is the health of the first `free` people, by default all. `members` are their classes of twins.
    """

    def __init__(
        self, neighbours: Sequence[Sequence[int]], colours: Sequence[Hashable], budget: Budget, free: int | None = None
    ) -> None:
        self._neighbours = neighbours
        self._free = len(neighbours) if free is None else free
        self._colours = [(colour, i < self._free) for i, colour in enumerate(colours)]
        self._classes = _twins(neighbours, self._colours, budget)
        self.members = [group for group in self._classes if group[0] < self._free]
        self.bits = sum(math.log2(len(group) + 1) for group in self.members)  # log2 of the number of packed states

    @cached_property
    def places(self) -> list[int]:
        """The value of one sick person in each class, and last the number of packed states."""
        places = [1]
        for group in self.members:
            places.append(places[-1] * (len(group) + 1))
        return places

    def pack(self, sick: Sequence[int]) -> int:
        """The packed state in which `sick` is each person's health."""
        return sum(place * sick[i] for place, group in zip(self.places, self.members, strict=False) for i in group)

    def counts(self, state: int) -> list[int]:
        """The number sick in each class, in a packed state."""
        return [state // place % (len(group) + 1) for place, group in zip(self.places, self.members, strict=False)]

    def unpack(self, state: int) -> list[int]:
        """Each free person's health in one state of the orbit: the first members of each class are the sick."""
        sick = [0] * self._free
        for group, count in zip(self.members, self.counts(state), strict=True):
            for i in group[:count]:
                sick[i] = 1
        return sick

    def canonical(self, state: int) -> int:
        """The least state of the orbit."""
        return self._least[state] if self.generators else state

    @cached_property
    def states(self) -> float:
        """The number of orbits of states."""
        if self.generators:
            return len(set(self._least))
        return min(self.places[-1], 2**COUNTED_BITS)

    @cached_property
    def orbits(self) -> list[list[int]]:
        """The free people, in groups that the symmetries mix."""
        orbits: dict[int, list[int]] = {}
        for place, group in zip(self.places, self.members, strict=False):
            orbits.setdefault(self.canonical(place), []).extend(group)
        return list(orbits.values())

    @cached_property
    def generators(self) -> list[list[int]]:
        """Permutations of the classes. For each c, some that fix the classes before c and move c wherever it can go."""
        if self.bits > math.log2(SEARCHED_STATES) or len(self._classes) > SEARCHED_CLASSES:
            return []
        home = {i: c for c, group in enumerate(self._classes) for i in group}
        links = [{home[j] for j in self._neighbours[group[0]]} for group in self._classes]
        kinds = [(self._colours[group[0]], len(group), c in links[c]) for c, group in enumerate(self._classes)]
        # What an automorphism must keep. Most pairs of classes differ in it, and need no search.
        marks = [
            (kind, frozenset((kinds[d], len(links[d])) for d in links[c]), len(links[c]))
            for c, kind in enumerate(kinds)
        ]
        found: list[list[int]] = []
        for c in reversed(range(len(self.members))):
            reached = {c}
            for d in range(c + 1, len(self.members)):
                if d not in reached and marks[d] == marks[c] and (g := _automorphism(links, marks, c, d)):
                    found.append(g)
                    reached = _orbit(c, found)
        return found

    @cached_property
    def _least(self) -> list[int]:
        """For each packed state, the least of its orbit."""
        images = [self._images(generator) for generator in self.generators]
        least = list(range(self.places[-1]))
        for state, first in enumerate(least):
            if first == state:
                for image in _orbit(state, images):
                    least[image] = state
        return least

    def _images(self, generator: list[int]) -> list[int]:
        """Where a permutation of the classes takes each packed state."""
        images = [0]
        for c, group in enumerate(self.members):
            place = self.places[generator[c]]
            images = [image + count * place for count in range(len(group) + 1) for image in images]
        return images


def _orbit(point: int, permutations: list[list[int]]) -> set[int]:
    reached, seen = [point], {point}
    for known in reached:
        for permutation in permutations:
            if permutation[known] not in seen:
                seen.add(permutation[known])
                reached.append(permutation[known])
    return seen


def _twins(neighbours: Sequence[Sequence[int]], colours: Sequence[Hashable], budget: Budget) -> list[list[int]]:
    """The classes of people who have one colour and the same neighbours, with or without themselves."""
    classes: list[list[int]] = []
    homes: dict[Hashable, list[int]] = {}
    for i, (others, colour) in enumerate(zip(neighbours, colours, strict=True)):
        budget.check()
        apart, linked = (colour, tuple(sorted(others))), (colour, tuple(sorted([i, *others])))
        home = homes.get(apart) or homes.get(linked)
        if home is None:
            home = []
            classes.append(home)
            homes[apart] = homes[linked] = home
        home.append(i)
    return classes


def _automorphism(links: list[set[int]], marks: Sequence[Hashable], source: int, target: int) -> list[int] | None:
    """An automorphism that fixes every class before `source` and maps that to `target`, if there is one."""
    import networkx as nx

    graphs = []
    for pinned in source, target:
        graph = nx.Graph()
        roles: dict[int, Hashable] = {c: c for c in range(source)} | {pinned: "moved"}
        graph.add_nodes_from((c, {"mark": (mark, roles.get(c))}) for c, mark in enumerate(marks))
        graph.add_edges_from((c, d) for c, others in enumerate(links) for d in others if c < d)
        graphs.append(graph)
    mapping = nx.vf2pp_isomorphism(*graphs, node_label="mark")
    return [mapping[c] for c in range(len(links))] if mapping else None
