"""Search for a proof that every state in a box has one limiting law.

With nobody at risk, a box widened to be closed under a group's moves makes those moves self-loops. If all other
moves lead to boxes with known laws, their average is the law of every state in it. Wide boxes are tried first, then
narrower ones, then one real step. Which are tried is heuristic; what is returned is proved.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from enumeration.process.states.boxes import AT_RISK, INFECTED, SAFE, Box, BoxRules, finished
from enumeration.process.states.lumping import ONE, ZERO, Census
from enumeration.rationals import Number

Law: TypeAlias = dict[Census, Number]
Path: TypeAlias = tuple[int, ...]

MAX_DEPTH = 120
REMEMBERED_PATHS = 2
REMEMBERED_BOXES = 200


class Undecided(Exception):
    """These movers, in turn, lead the box to an infection test that it cannot decide."""

    def __init__(self, path: Path) -> None:
        self.path = path


class Exhausted(Exception):
    """The effort allowed is spent. What was proved on the way is kept."""


class BoxSearch:
    def __init__(self, rules: BoxRules, containment: bool = True) -> None:
        self.rules, self.containment = rules, containment
        self.laws: dict[Box, Law] = {}
        self.groups: dict[Box, frozenset[int]] = {}  # The proof: how each solved box was widened.
        self.steps = 0
        self._limit = 0.0
        self._failures: dict[Box, Path] = {}
        self._traps: dict[tuple[int, ...], list[Path]] = defaultdict(list)
        self._proved: dict[tuple[int, ...], list[tuple[Box, Law]]] = defaultdict(list)

    def law(self, box: Box, effort: float) -> Law | None:
        """The exact law of every state in the box, if there is one and about `effort` steps find it."""
        self._limit = self.steps + effort
        try:
            return self._solve(box, 0)
        except (Exhausted, Undecided):
            return None

    def _solve(self, box: Box, depth: int) -> Law:
        if box in self.laws:
            return self.laws[box]
        if box in self._failures:
            raise Undecided(self._failures[box])
        if finished(box):
            return {self.rules.census(box): ONE}
        shape = tuple(cell[0] + 4 * (cell[1] == ONE) for cell in box)
        if law := self._inherited(box, shape):
            return law
        if self.steps > self._limit or depth > MAX_DEPTH:
            raise Exhausted
        self.rules.budget.check()
        try:
            self.laws[box] = self._search(box, shape, depth)
        except Undecided as failure:
            self._failures[box] = failure.path
            raise
        return self.laws[box]

    def _search(self, box: Box, shape: tuple[int, ...], depth: int) -> Law:
        traps = self._traps[shape]
        for group, wide in self._widenings(box):
            # A path that defeated a similar box is likely to defeat this one, and is cheap to try.
            path = self._failures.get(wide) or next((path for path in traps if self._defeats(path, wide)), None)
            if path is None:
                try:
                    return self._average(box, wide, group, shape, depth)
                except Undecided as failure:
                    path = self._failures[wide] = failure.path
                    traps[:] = [path, *traps[: REMEMBERED_PATHS - 1]]
            if self._defeats(path, box):
                raise Undecided(path)  # An earlier widening is to blame, so no choice here can help.
        return self._average(box, box, frozenset(), shape, depth)

    def _widenings(self, box: Box) -> Iterator[tuple[frozenset[int], Box]]:
        """Groups of the agents nearest their best response, the largest first."""
        if any(cell[0] == AT_RISK for cell in box):
            return
        movable = [i for i, cell in enumerate(box) if cell[0] == SAFE and cell[1] != ONE]
        if not movable:
            return
        yield frozenset(movable), self.rules.widen(box, movable)
        gaps = {i: float(self.rules.responses(box, i)[0]) - float(box[i][1]) for i in movable}
        movable.sort(key=gaps.__getitem__)
        for size in range(len(movable) - 1, 0, -1):
            yield frozenset(movable[:size]), self.rules.widen(box, movable[:size])

    def _average(self, box: Box, wide: Box, group: frozenset[int], shape: tuple[int, ...], depth: int) -> Law:
        self.steps += len(box)
        exits = []
        for following, movers in self.rules.exits(wide, group):
            if following is None:
                raise Undecided((movers[0],))
            exits.append((following, movers))
        laws = []
        for following, movers in exits:
            try:
                laws.append((len(movers), self._solve(following, depth + 1)))
            except Undecided as failure:
                raise Undecided((movers[0], *failure.path)) from None
        law = mixture(laws)
        self.groups[box] = group
        if self.containment:
            self._proved[shape].insert(0, (wide, law))
            del self._proved[shape][REMEMBERED_BOXES:]
        return law

    def _inherited(self, box: Box, shape: tuple[int, ...]) -> Law | None:
        """The law of a solved box that contains this one."""
        proved = self._proved[shape]
        open_cells = [(i, cell[1], cell[2]) for i, cell in enumerate(box) if shape[i] <= INFECTED]
        for position, (outer, law) in enumerate(proved):
            for i, low, high in open_cells:
                if low < outer[i][1] or high > outer[i][2]:
                    break
            else:
                proved.insert(0, proved.pop(position))
                return law
        return None

    def _defeats(self, path: Path, box: Box) -> bool:
        for mover in path:
            self.steps += 1
            following = self.rules.step(box, mover)
            if following is None:
                return True
            box = following
        return False


def mixture(laws: list[tuple[int, Law]]) -> Law:
    if len(laws) == 1:
        return laws[0][1]
    total = sum(weight for weight, _ in laws)
    law: Law = {}
    for weight, part in laws:
        share = ONE * weight / total
        for outcome, p in part.items():
            law[outcome] = law.get(outcome, ZERO) + share * p
    return law
