"""Merge the boxes of one epoch, so that the long thin tail of the process costs few of them.

Each box carries the exact probability of a set of orderings that all end inside it. Two boxes may be replaced by their
hull, carrying both masses. The lighter a box, the farther apart the boxes it is merged with. Floats choose what to
merge and when to give up, and nothing else.
"""

import math
from collections.abc import Hashable

from gmpy2 import mpq

from enumeration.process.states.boxes import AgentRange, Box

# An end whose denominator has grown to so many bits is rounded outward, to a multiple of 1/GRID.
LONGEST_BITS, GRID = 256, 2**96
# A box of mass m lies on a grid of (m/lightest)^FINENESS cells. Any value is sound.
FINENESS = 0.35
ZERO_CELL = -1  # An action of 0 is merged with no other.


class Merger:
    """Collects boxes with their masses, and merges those with one pattern of statuses in one cell of a grid."""

    def __init__(self) -> None:
        self._buckets: dict[Hashable, tuple[Box, mpq]] = {}

    def add(self, box: Box, mass: mpq, cells: int) -> None:
        """Merge the box into its bucket, on a grid with so many `cells` along each agent's action."""
        key = cells, tuple([(status, int(float(low) * cells) if low else ZERO_CELL) for status, low, _ in box])
        if key in self._buckets:
            other, held = self._buckets[key]
            box, mass = _hull(box, other), mass + held
        self._buckets[key] = box, mass

    def boxes(self, lightest: float = 0) -> list[tuple[Box, mpq]]:
        """The merged boxes that weigh at least `lightest`, with their masses."""
        return [(tuple(map(_shortened, box)), mass) for box, mass in self._buckets.values() if mass >= lightest]


def fineness(mass: mpq, lightest: float) -> int:
    """The number of cells in the grid for a box of this mass, which is a power of 4."""
    return 4 ** max(0, round(FINENESS * math.log(float(mass) / lightest, 4)))


def _hull(first: Box, second: Box) -> Box:
    """The least box that holds two with the same statuses."""
    pairs = zip(first, second, strict=True)
    return tuple([p if p is q else AgentRange(p.status, min(p.low, q.low), max(p.high, q.high)) for p, q in pairs])


def _shortened(cell: AgentRange) -> AgentRange:
    """The range with its ends rounded outward, if they have grown long."""
    low, high = mpq(cell.low), mpq(cell.high)
    if max(low.denominator, high.denominator).bit_length() < LONGEST_BITS or low * GRID < 1:
        return cell
    return AgentRange(cell.status, mpq(math.floor(low * GRID), GRID), mpq(math.ceil(high * GRID), GRID))
