"""Which boxes share a bucket, and in what order buckets are worked. Any choice would be sound.

The key is a hash of the statuses, and of the cell of a grid that holds each agent's lower end. Within a stage every
move leads to a higher rank, so that a bucket has all its probability before it is worked.

Heavy boxes get a higher grade, with buckets of their own on a finer grid. So the long thin tail of the process costs
few buckets, and cannot widen a heavy box that sits exactly on a threshold.
"""

from typing import NamedTuple

import numpy as np

from enumeration.process.limit.passes.layout import (
    AT_RISK,
    GRADE,
    HEALTHY,
    INFECTED,
    KEY,
    LOW,
    RANK,
    RISING,
    START,
    AgentArrays,
    Array,
    End,
    first_member,
)

MANTISSA_BITS = 52
# The finest grid of a compiled pass has 2^30 cells from x to 2x. The sum of 62 agents' cells is then below 2^47.
FINEST_BITS = 30
# A rank holds, from the top: a hash of the statuses, whether the box is calm, its grade, and the sum of its cells.
PATTERN_SHIFT, CALM_SHIFT, GRADE_SHIFT = 51, 50, 47
PATTERN_MASK = (1 << 11) - 1
# Each grade has 2^7 times the mass of the one below, and 2^3 times the cells.
GRADE_MASS_BITS, GRADE_GRID_BITS, TOP_GRADE = 7, 3, 7
HASH_MASK = (1 << 62) - 1
MULTIPLIER = 0x2545F4914F6CDD1D  # Odd, with its bits well mixed.


class Grids(NamedTuple):
    """The grid of grade 0 has 2^bits cells from any x to 2x. Grade 1 begins at the mass `finer_from`."""

    bits: int
    finer_from: int
    finest_bits: int


def grade_of(grids: Grids, mass: int) -> int:
    """The grade for a box that arrives with this mass."""
    grade = 0
    while grade < TOP_GRADE and mass >= grids.finer_from:
        grade += 1
        mass >>= GRADE_MASS_BITS
    return grade


def bits_of(grids: Grids, box: Array) -> int:
    """The box's grid has 2 to this power of cells from any x to 2x."""
    return int(min(grids.bits + GRADE_GRID_BITS * box[GRADE], grids.finest_bits))


def cell(agents: AgentArrays, i: int, end: End, grid_bits: int) -> int:
    """The cell that holds this end of agent i. It rises with the end, and the initial action has one to itself."""
    # The leading bits of a float are nearly its logarithm.
    geometric = int(np.float64(end).view(np.int64)) >> (MANTISSA_BITS - grid_bits)
    return int(geometric + (end >= agents.facts[i, START]) + (end > agents.facts[i, START]))


def scramble(digest: int, number: int) -> int:
    """A hash of 62 bits, of an earlier one and a number."""
    digest = ((digest ^ number) * MULTIPLIER) & HASH_MASK
    return digest ^ (digest >> 31)


def label(agents: AgentArrays, box: Array, grids: Grids) -> None:
    """Write the box's key and rank. Boxes with the same infected, healthy and rising agents get ranks together."""
    pattern = scramble(scramble(scramble(0, box[INFECTED]), box[HEALTHY]), box[RISING])
    key = scramble(scramble(pattern, box[AT_RISK]), box[GRADE])
    rank = (pattern & PATTERN_MASK) << PATTERN_SHIFT | (TOP_GRADE - box[GRADE]) << GRADE_SHIFT
    if not box[AT_RISK]:
        rank |= 1 << CALM_SHIFT
    grid_bits = bits_of(grids, box)
    live = box[HEALTHY] | box[RISING]
    while live:
        i = first_member(live)
        live &= live - 1
        place = cell(agents, i, box[i, LOW], grid_bits)
        key = scramble(key, place)
        rank += place
    box[KEY], box[RANK] = key, rank


def shard_of(box: Array, shards: int) -> int:
    """The shard that holds the box. The moves that keep a box in its stage keep it in its shard."""
    return int(box[RANK] >> PATTERN_SHIFT) % shards
