"""The process on counts of interchangeable agents.

Write I and H for the weighted action of an agent's infected and healthy neighbours. Then r = I / (I + H), a
healthy agent's best response is b = min(1, τ (1 + H/I)), or 1 if I = 0, and it is over-exposed iff a > b.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from enumeration.process.rules import Population, State, initial_state
from enumeration.rationals import Number
from enumeration.twins import twin_classes

ZERO, ONE = mpq(0), mpq(1)


class Lump(NamedTuple):
    """`size` agents of the class `home`, with one action and one clock, as in `rules.State`."""

    home: int
    clock: int
    action: Number
    size: int


# The entries of a state, sorted, and no two with the same class, clock and action.
Lumped: TypeAlias = tuple[Lump, ...]
# The number infected in each class.
Census: TypeAlias = tuple[int, ...]

_NOBODY = Lump(-1, 0, ZERO, 0)


@dataclass(frozen=True)
class Classes:
    """Twins with one τ and one initial state. `links[c][d]` is the weight between two distinct members of c and d."""

    members: tuple[tuple[int, ...], ...]
    tau: tuple[Number, ...]
    links: tuple[dict[int, Number], ...]
    recovery: int | None
    start: Lumped

    @property
    def n(self) -> int:
        """The number of agents."""
        return sum(map(len, self.members))


def lump(population: Population, start: State | None = None, poll: Callable[[], None] = lambda: None) -> Classes:
    """The classes of a process that begins at `start`, by default its initial state. `poll` may raise."""
    first = start or initial_state(population)
    colours = list(zip(first.actions, population.tau, first.clocks, strict=True))
    members = twin_classes(population.weights, colours, poll)
    home = {i: c for c, group in enumerate(members) for i in group}
    links = []
    for group in members:
        poll()
        links.append({home[j]: mpq(g) for j, g in population.neighbours(group[0])})
    return Classes(
        members=tuple(map(tuple, members)),
        tau=tuple(mpq(population.tau[group[0]]) for group in members),
        links=tuple(links),
        recovery=population.recovery,
        start=tuple(Lump(c, first.clocks[g[0]], mpq(first.actions[g[0]]), len(g)) for c, g in enumerate(members)),
    )


def response(tau: Number, infected: Number, healthy: Number) -> Number:
    """A healthy agent's best response to its neighbours' weighted actions I and H."""
    if not infected:
        return ONE
    best = tau + tau * healthy / infected
    return best if best < ONE else ONE


def merged(entries: Iterable[Lump]) -> Lumped:
    """The state that these entries make: sorted, with equal agents counted together."""
    state: list[Lump] = []
    last = _NOBODY
    for entry in sorted(entries):
        if entry.home == last.home and entry.clock == last.clock and entry.action == last.action:
            state[-1] = last = Lump(last.home, last.clock, last.action, last.size + entry.size)
        else:
            state.append(last := entry)
    return tuple(state)


def census(classes: Classes, state: Lumped, later: int = 0) -> Census:
    """The number infected in each class, of those who will still be so `later` epochs on."""
    counts = [0] * len(classes.members)
    for entry in state:
        if entry.clock > (later if classes.recovery else 0):
            counts[entry.home] += entry.size
    return tuple(counts)


class View:
    """One state with every healthy entry's I, H and best response worked out. Entries go by their positions."""

    def __init__(self, classes: Classes, state: Lumped) -> None:
        self.classes, self.state = classes, state
        healthy, infected = [ZERO] * len(classes.members), [ZERO] * len(classes.members)
        for entry in state:
            (infected if entry.clock else healthy)[entry.home] += entry.action * entry.size
        self.pressure: dict[int, tuple[Number, Number]] = {}
        self.best: dict[int, Number] = {}
        self.exposed: set[int] = set()
        for k, (c, clock, action, _) in enumerate(state):
            if not clock:
                i = h = ZERO
                for d, g in classes.links[c].items():
                    i += g * infected[d]
                    h += g * (healthy[d] - action if d == c else healthy[d])
                self.pressure[k] = i, h
                self.best[k] = response(classes.tau[c], i, h)
                if action > self.best[k]:
                    self.exposed.add(k)

    def settled(self) -> bool:
        """Whether the state is settled, as `settled.settled` defines it."""
        if self.exposed:
            return False
        rising = {entry.home for entry in self.state if entry.clock and entry.action < ONE}
        if self.classes.recovery or not rising:
            return not rising
        healthy = [0] * len(self.classes.members)
        for k in self.pressure:
            healthy[self.state[k].home] += self.state[k].size
        for k, (infected, _) in self.pressure.items():
            c = self.state[k].home
            links = self.classes.links[c]
            if not rising.isdisjoint(links):
                healthy_neighbours = sum(healthy[d] - 1 if d == c else healthy[d] for d in links)
                if healthy_neighbours or not infected:
                    return False
        return True

    def moves(self) -> Iterator[tuple[int, Lumped]]:
        """Each entry's number of agents, with the state one epoch after one of them is drawn."""
        recovery = self.classes.recovery
        later = [_aged(entry) for entry in self.state] if recovery else list(self.state)
        for k, (c, clock, action, size) in enumerate(self.state):
            new = ONE if clock else self.best[k]
            if new == action and not self.exposed and not recovery:
                yield size, self.state
                continue
            entries, mover = later.copy(), Lump(c, clock, new, 1)
            for j in self._caught(c, clock, new - action):
                entries[j] = Lump(later[j].home, recovery or 1, later[j].action, later[j].size)
            # The mover leaves its entry only now, so it is not infected with the rest of it.
            if size > 1:
                entries.append(Lump(c, entries[k].clock, entries[k].action, size - 1))
            entries[k] = _aged(mover) if recovery else mover
            yield size, merged(entries)

    def _caught(self, mover: int, clock: int, change: Number) -> set[int]:
        """The entries over-exposed once an agent of class `mover` has changed its action."""
        if not change or not (clock or self.exposed):  # In a calm state a healthy move is a rise, which only helps.
            return self.exposed
        caught, links = set(self.exposed), self.classes.links[mover]
        for k, (i, h) in self.pressure.items():
            entry = self.state[k]
            if entry.home in links:
                shift = links[entry.home] * change
                i, h = (i + shift, h) if clock else (i, h + shift)
                if entry.action * i > self.classes.tau[entry.home] * (i + h):
                    caught.add(k)
                else:
                    caught.discard(k)
        return caught


def _aged(entry: Lump) -> Lump:
    """The entry one epoch nearer to recovery, which resets the action to 0."""
    if not entry.clock:
        return entry
    return Lump(entry.home, entry.clock - 1, entry.action if entry.clock > 1 else ZERO, entry.size)
