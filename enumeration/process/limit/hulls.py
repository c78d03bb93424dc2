"""Enclose the limiting law by pushing probability through boxes, merging the light ones.

Each box carries the exact probability of a set of orderings that all end inside it. Two boxes may be replaced by
their hull, carrying both masses. The lighter a box, the farther apart the boxes it is merged with, so the long thin
tail of the process costs few boxes. Mass is credited only when its box has a proved law; mass that meets an undecided
test, or grows too light, is given up. Floats choose what to merge and when to give up, and nothing else.
"""

import math
from collections.abc import Hashable

from gmpy2 import mpq

from enumeration.process.limit.box_search import BoxSearch, Law
from enumeration.process.states.boxes import AgentRange, Box, finished
from enumeration.process.states.lumping import ONE, ZERO

GRID = 2**96
# Tuned on the hard points of the gap. Any values are sound.
FINENESS = 0.35
PROBE_MASS, PROBE_STEPS = 30, 40


def hull_pass(search: BoxSearch, start: Box, lightest: float, decided: Law) -> None:
    """Add to `decided` what one pass proves, keeping no box lighter than `lightest`. Valid even if cut short."""
    rules = search.rules
    frontier = [(start, ONE)]
    while frontier:
        following = Merger()
        for box, mass in frontier:
            rules.budget.check()
            if mass >= PROBE_MASS * lightest and (law := search.law(box, PROBE_STEPS)):
                for outcome, p in law.items():
                    decided[outcome] = decided.get(outcome, ZERO) + mass * p
                continue
            search.steps += len(box)
            exits = [(target, len(movers)) for target, movers in rules.exits(box)]
            share = mass / sum(draws for _, draws in exits)
            for target, draws in exits:
                if target is not None and finished(target):
                    outcome = rules.census(target)
                    decided[outcome] = decided.get(outcome, ZERO) + share * draws
                elif target is not None:
                    following.add(target, share * draws, fineness(share * draws, lightest))
        frontier = following.boxes(lightest)


class Merger:
    """Collects boxes with their masses, and merges those with one pattern of statuses in one cell of a grid."""

    def __init__(self) -> None:
        self._buckets: dict[Hashable, tuple[Box, mpq]] = {}

    def add(self, box: Box, mass: mpq, cells: int) -> None:
        """`cells` is the grid's number of cells along each agent's action."""
        key = cells, tuple([(status, int(float(low) * cells) if low else -1) for status, low, _ in box])
        if key in self._buckets:
            other, held = self._buckets[key]
            box, mass = _hull(box, other), mass + held
        self._buckets[key] = box, mass

    def boxes(self, lightest: float = 0) -> list[tuple[Box, mpq]]:
        return [(tuple(map(_shortened, box)), mass) for box, mass in self._buckets.values() if mass >= lightest]


def fineness(mass: mpq, lightest: float) -> int:
    """The grid for a box of this mass."""
    return 4 ** max(0, round(FINENESS * math.log(float(mass) / lightest, 4)))


def _hull(first: Box, second: Box) -> Box:
    """The least box that holds two with the same statuses."""
    pairs = zip(first, second, strict=True)
    return tuple([p if p is q else AgentRange(p.status, min(p.low, q.low), max(p.high, q.high)) for p, q in pairs])


def _shortened(cell: AgentRange) -> AgentRange:
    """Round outward the ends that have grown long."""
    low, high = mpq(cell.low), mpq(cell.high)
    if max(low.denominator, high.denominator).bit_length() < 256 or low * GRID < 1:
        return cell
    return AgentRange(cell.status, mpq(math.floor(low * GRID), GRID), mpq(math.ceil(high * GRID), GRID))
