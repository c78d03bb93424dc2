"""The process on counts of interchangeable agents.

Write I and H for the weighted action of an agent's infected and healthy neighbours. Then r = I / (I + H), a
healthy agent's best response is b = min(1, τ (1 + H/I)), or 1 if I = 0, and it is over-exposed iff a > b.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from gmpy2 import mpq

from enumeration.process.rules import Population
from enumeration.rationals import Number
from enumeration.twins import twin_classes

ZERO, ONE = mpq(0), mpq(1)

# Sorted entries (class, clock, action, number of such agents), with clocks as in `rules.State`.
Lumped: TypeAlias = tuple[tuple[int, int, Number, int], ...]
# The number infected in each class.
Census: TypeAlias = tuple[int, ...]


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
        return sum(map(len, self.members))


def lump(population: Population) -> Classes:
    sick = [i in population.infected for i in range(population.n)]
    members = twin_classes(population.weights, list(zip(population.a, population.tau, sick, strict=True)))
    home = {i: c for c, group in enumerate(members) for i in group}
    clock = population.recovery or 1
    return Classes(
        members=tuple(map(tuple, members)),
        tau=tuple(mpq(population.tau[group[0]]) for group in members),
        links=tuple({home[j]: mpq(g) for j, g in population.neighbours(group[0])} for group in members),
        recovery=population.recovery,
        start=tuple((c, clock * sick[g[0]], mpq(population.a[g[0]]), len(g)) for c, g in enumerate(members)),
    )


def response(tau: Number, infected: Number, healthy: Number) -> Number:
    """A healthy agent's best response to its neighbours' weighted actions I and H."""
    if not infected:
        return ONE
    best = tau + tau * healthy / infected
    return best if best < ONE else ONE


def merged(entries: Iterable[tuple[int, int, Number, int]]) -> Lumped:
    """The canonical form: sorted, with equal agents counted together."""
    state: list[tuple[int, int, Number, int]] = []
    last = (-1, 0, ZERO, 0)
    for entry in sorted(entries):
        if entry[0] == last[0] and entry[1] == last[1] and entry[2] == last[2]:
            state[-1] = last = (*last[:3], last[3] + entry[3])
        elif entry[3]:
            state.append(last := entry)
    return tuple(state)


def census(classes: Classes, state: Lumped, later: int = 0) -> Census:
    """Those of the infected who will still be so `later` epochs on."""
    counts = [0] * len(classes.members)
    for c, clock, _, count in state:
        if clock > (later if classes.recovery else 0):
            counts[c] += count
    return tuple(counts)


class View:
    """One state with every healthy entry's I, H and best response worked out."""

    def __init__(self, classes: Classes, state: Lumped) -> None:
        self.classes, self.state = classes, state
        totals = [[ZERO] * len(classes.members), [ZERO] * len(classes.members)]
        for c, clock, action, count in state:
            totals[clock > 0][c] += action * count
        healthy, infected = totals
        self.pressure: dict[int, tuple[Number, Number]] = {}
        self.best: dict[int, Number] = {}
        for k, (c, clock, action, _) in enumerate(state):
            if not clock:
                i = h = ZERO
                for d, g in classes.links[c].items():
                    i += g * infected[d]
                    h += g * (healthy[d] - action if d == c else healthy[d])
                self.pressure[k] = i, h
                self.best[k] = response(classes.tau[c], i, h)
        self.exposed = {k for k, best in self.best.items() if state[k][2] > best}

    def settled(self) -> bool:
        """A certificate that nobody is ever infected again. The argument is in docs/methods-process.md."""
        if self.exposed:
            return False
        state, links = self.state, self.classes.links
        rising = {c for c, clock, action, _ in state if clock and action < ONE}
        if not rising:
            return True
        if self.classes.recovery:  # A rise that nobody healthy sees today can infect a neighbour who has recovered.
            return False
        healthy = dict.fromkeys((state[k][0] for k in self.best), 0)
        for k in self.best:
            healthy[state[k][0]] += state[k][3]
        for k, (infected, _) in self.pressure.items():
            c = state[k][0]
            if not rising.isdisjoint(links[c]):
                # Someone with infected neighbours only already has r = 1, so their rise cannot hurt.
                alone = not any(healthy.get(d, 0) > (d == c) for d in links[c])
                if not (alone and infected):
                    return False
        return True

    def moves(self) -> Iterator[tuple[int, Lumped]]:
        """For each entry: its number of agents, and the state one epoch after one of them is drawn."""
        for k, (c, clock, action, count) in enumerate(self.state):
            new = ONE if clock else self.best[k]
            if new == action and not self.exposed and not self.classes.recovery:
                yield count, self.state
                continue
            entries = [*self.state, (c, clock, new, 1)]
            entries[k] = (c, clock, action, count - 1)
            caught = self._caught(c, clock, new - action)
            if self.classes.recovery:
                entries = [(d, t - 1, x if t > 1 else ZERO, m) if t else (d, t, x, m) for d, t, x, m in entries]
            for j in caught:
                entries[j] = (entries[j][0], self.classes.recovery or 1, *entries[j][2:])
            yield count, merged(entries)

    def _caught(self, mover: int, clock: int, change: Number) -> set[int]:
        """The entries over-exposed once an agent of class `mover` has changed its action."""
        caught = set(self.exposed)
        if change and (clock or caught):  # With nobody over-exposed, a healthy move is a rise, which only helps.
            links = self.classes.links[mover]
            for k, (i, h) in self.pressure.items():
                c, _, action, _ = self.state[k]
                if c in links:
                    shift = links[c] * change
                    i, h = (i + shift, h) if clock else (i, h + shift)
                    (caught.add if action * i > self.classes.tau[c] * (i + h) else caught.discard)(k)
        return caught
