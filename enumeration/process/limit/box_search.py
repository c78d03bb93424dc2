"""Search for a proof that every state in a box has one limiting law.

With nobody at risk, a box widened to be closed under a group's moves makes those moves self-loops. If all other
moves lead to boxes with known laws, their average is the law of every state in it. Wide boxes are tried first, then
narrower ones, then one real step. Which are tried is heuristic; what is returned is proved.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from enumeration.process.states.boxes import INFECTED, SAFE, Box, BoxRules, finished, is_calm
from enumeration.process.states.lumping import ONE, ZERO, Census, Classes

Law: TypeAlias = dict[Census, mpq]
Path: TypeAlias = tuple[int, ...]
# Each agent's status, plus AT_ONE if it plays 1 for certain. Only boxes of one shape are compared.
Shape: TypeAlias = tuple[int, ...]

AT_ONE = 4
MAX_DEPTH = 120  # Each level takes three of Python's thousand frames.
# For each shape. Every new box is tried against all that are remembered, so more would cost more than they save.
REMEMBERED_PATHS, REMEMBERED_BOXES = 2, 200
# Boxes suit any population up to the first size, and up to the second one whose classes are this small on average.
ALWAYS_BOXED, MOST_BOXED, MEAN_CLASS = 24, 256, 2


class Proved(NamedTuple):
    """`wide` is closed under the moves of `group`, all its other moves lead to solved boxes, and this is its law."""

    wide: Box
    group: frozenset[int]
    law: Law


class UndecidedTest(Exception):
    """These movers, in turn, lead the box to an infection test that it cannot decide."""

    def __init__(self, path: Path) -> None:
        self.path = path


class Exhausted(Exception):
    """The effort allowed is spent. What was proved on the way is kept."""


def suits_boxes(classes: Classes) -> bool:
    """Whether to use boxes. They list agents one by one, which forfeits what counts gain on a symmetric population."""
    few_twins = classes.n <= MEAN_CLASS * len(classes.members)
    return classes.n <= ALWAYS_BOXED or (few_twins and classes.n <= MOST_BOXED)


class BoxSearch:
    """A search for box proofs, which keeps what it has proved from one call to the next.

    With `containment`, a box inside a solved one inherits its law. `recording` keeps those in `proofs` too.
    """

    def __init__(self, rules: BoxRules, containment: bool = True, recording: bool = False) -> None:
        self.rules, self.containment, self.recording = rules, containment, recording
        self.proofs: dict[Box, Proved] = {}  # For each solved box, one that holds it.
        self.steps = 0
        self._limit = 0.0
        self._failures: dict[Box, Path] = {}
        self._traps: dict[Shape, list[Path]] = defaultdict(list)
        self._proved: dict[Shape, list[Proved]] = defaultdict(list)

    def law(self, box: Box, effort: float) -> Law | None:
        """The exact law of every state in the box, if there is one and about `effort` steps find it."""
        self._limit = self.steps + effort
        try:
            return self._solve(box, 0)
        except (Exhausted, UndecidedTest):
            return None

    def _solve(self, box: Box, depth: int) -> Law:
        """The box's law. Raises if a test is undecided on the way, or the effort is spent."""
        if proof := self.proofs.get(box):
            return proof.law
        if box in self._failures:
            raise UndecidedTest(self._failures[box])
        if finished(box):
            return {self.rules.census(box): ONE}
        shape = tuple([cell.status + AT_ONE if cell.low == ONE else cell.status for cell in box])
        if proof := self._inherited(box, shape):
            if self.recording:
                self.proofs[box] = proof
            return proof.law
        if self.steps > self._limit or depth > MAX_DEPTH:
            raise Exhausted
        self.rules.budget.check()
        try:
            # A box's first proof stays, so that none rests on itself.
            return self.proofs.setdefault(box, self._search(box, shape, depth)).law
        except UndecidedTest as failure:
            self._failures[box] = failure.path
            raise

    def _search(self, box: Box, shape: Shape, depth: int) -> Proved:
        """A proof for the widest widening of the box that has one."""
        traps = self._traps[shape]
        for group, wide in self._widenings(box):
            # A path that defeated a similar box is likely to defeat this one, and is cheap to try.
            path = self._failures.get(wide) or next((path for path in traps if self._defeats(path, wide)), None)
            if path is None:
                try:
                    return self._average(wide, group, shape, depth)
                except UndecidedTest as failure:
                    path = self._failures[wide] = failure.path
                    traps[:] = [path, *traps[: REMEMBERED_PATHS - 1]]
            if self._defeats(path, box):
                raise UndecidedTest(path)  # An earlier widening is to blame, so no choice here can help.
        return self._average(box, frozenset(), shape, depth)

    def _widenings(self, box: Box) -> Iterator[tuple[frozenset[int], Box]]:
        """Groups of the agents nearest their best response, the largest first."""
        if not is_calm(box):
            return
        movable = [i for i, cell in enumerate(box) if cell.status == SAFE and cell.low != ONE]
        if not movable:
            return
        yield frozenset(movable), self.rules.widen(box, movable)
        gaps = {i: float(self.rules.responses(box, i)[0]) - float(box[i].low) for i in movable}
        movable.sort(key=gaps.__getitem__)
        for size in range(len(movable) - 1, 0, -1):
            yield frozenset(movable[:size]), self.rules.widen(box, movable[:size])

    def _average(self, wide: Box, group: frozenset[int], shape: Shape, depth: int) -> Proved:
        """A proof for a box that is closed under the group's moves, from the laws of its other moves."""
        self.steps += len(wide)
        exits = []
        for following, movers in self.rules.exits(wide, group):
            if following is None:
                raise UndecidedTest((movers[0],))
            exits.append((following, movers))
        laws = []
        for following, movers in exits:
            try:
                laws.append((len(movers), self._solve(following, depth + 1)))
            except UndecidedTest as failure:
                raise UndecidedTest((movers[0], *failure.path)) from None
        proof = Proved(wide, group, mixture(laws))
        if self.containment:
            self._proved[shape].insert(0, proof)
            del self._proved[shape][REMEMBERED_BOXES:]
        return proof

    def _inherited(self, box: Box, shape: Shape) -> Proved | None:
        """A solved box that holds this one."""
        proved = self._proved[shape]
        open_cells = [(i, cell.low, cell.high) for i, cell in enumerate(box) if shape[i] <= INFECTED]
        for position, proof in enumerate(proved):
            outer = proof.wide
            for i, low, high in open_cells:
                if low < outer[i].low or high > outer[i].high:
                    break
            else:
                proved.insert(0, proved.pop(position))
                return proof
        return None

    def _defeats(self, path: Path, box: Box) -> bool:
        """Whether these movers, in turn, lead the box to an undecided test."""
        for mover in path:
            self.steps += 1
            following = self.rules.step(box, mover)
            if following is None:
                return True
            box = following
        return False


def mixture(laws: list[tuple[int, Law]]) -> Law:
    """The average of some laws, each with its whole number of draws."""
    if len(laws) == 1:
        return laws[0][1]
    total = sum(weight for weight, _ in laws)
    law: Law = {}
    for weight, part in laws:
        share = ONE * weight / total
        for outcome, p in part.items():
            law[outcome] = law.get(outcome, ZERO) + share * p
    return law
