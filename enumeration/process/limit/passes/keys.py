"""Which boxes share a bucket, and in what order buckets are worked. Any choice would be sound.

The key is a hash of the statuses, and of the cell of a grid that holds each agent's lower end. Within a stage every
move leads to a higher rank, so that a bucket has all its probability before it is worked.
"""

import numpy as np

from enumeration.process.limit.passes.layout import (
    AT_RISK,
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
# The finest grid has 2^30 cells from x to 2x. The sum of 62 agents' cells is then below 2^47.
FINEST_BITS = 30
CALM = 1 << 47
PATTERN_SHIFT, PATTERN_MASK = 48, (1 << 14) - 1
HASH_MASK = (1 << 62) - 1
MULTIPLIER = 0x2545F4914F6CDD1D  # Odd, with its bits well mixed.


def cell(agents: AgentArrays, i: int, end: End, grid_bits: int) -> int:
    """The cell that holds this end of agent i. It rises with the end, and the initial action has one to itself."""
    # The leading bits of a float are nearly its logarithm.
    geometric = int(np.float64(end).view(np.int64)) >> (MANTISSA_BITS - grid_bits)
    return int(geometric + (end >= agents.facts[i, START]) + (end > agents.facts[i, START]))


def scramble(digest: int, number: int) -> int:
    """A hash of 62 bits, of an earlier one and a number."""
    digest = ((digest ^ number) * MULTIPLIER) & HASH_MASK
    return digest ^ (digest >> 31)


def label(agents: AgentArrays, box: Array, grid_bits: int) -> None:
    """Write the box's key and rank. Boxes with the same infected, healthy and rising agents get ranks together."""
    pattern = scramble(scramble(scramble(0, box[INFECTED]), box[HEALTHY]), box[RISING])
    key = scramble(pattern, box[AT_RISK])
    rank = (pattern & PATTERN_MASK) << PATTERN_SHIFT
    if not box[AT_RISK]:
        rank += CALM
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
