"""The buckets that wait: a hash table of boxes, and a heap of those in the present stage.

Each thread has a shard of the table to itself. Merging takes minima, maxima and sums of whole numbers, so a bucket does
not depend on the order in which its boxes arrive, nor on how many shards there are.
"""

from typing import NamedTuple

from enumeration.process.limit.passes.layout import (
    AT_RISK,
    FIELD_ROWS,
    HEALTHY,
    HIGH,
    INFECTED,
    KEY,
    LOW,
    MASS,
    NEXT,
    RANK,
    RISING,
    Array,
    copy_box,
    first_member,
    size,
)

NO_ROW = NO_STAGE = -1
FINISHED = 0  # The stage of the boxes in which everybody is infected or retired.
# The entries of `Buckets.counts`: the rows ever used, the first in the list of those free again, and so on.
USED, FIRST_FREE, QUEUED, STAGE = range(4)


class Buckets(NamedTuple):
    """The caller sees to it that there are rows to spare."""

    rows: Array
    stages: Array  # Each row's stage, or NO_STAGE if it is free.
    heads: Array  # For each residue of the key, the first row of a list. Its length is a power of two.
    heap: Array  # Pairs of a rank and a row.
    waiting: Array  # The number of buckets in each stage.
    counts: Array


def stage_of(box: Array) -> int:
    """A number that falls when an agent is infected, retires, or stops rising. Nothing else changes it."""
    agents = len(box) - FIELD_ROWS
    return size(box[HEALTHY]) * (agents + 1) + size(box[RISING])


def add(table: Buckets, box: Array) -> int:
    """Merge the box into its bucket, or start one. Returns the bucket's row."""
    slot = box[KEY] & (len(table.heads) - 1)
    row = int(table.heads[slot])
    while row != NO_ROW:
        bucket = table.rows[row]
        if bucket[KEY] == box[KEY] and _same_statuses(bucket, box):
            live = box[HEALTHY] | box[RISING]
            while live:
                i = first_member(live)
                live &= live - 1
                bucket[i, LOW] = min(bucket[i, LOW], box[i, LOW])
                bucket[i, HIGH] = max(bucket[i, HIGH], box[i, HIGH])
            bucket[MASS] += box[MASS]
            return row
        row = bucket[NEXT]
    row, stage = _free_row(table), stage_of(box)
    bucket = table.rows[row]
    copy_box(box, bucket)
    bucket[NEXT], table.heads[slot] = int(table.heads[slot]), row
    table.stages[row] = stage
    table.waiting[stage] += 1
    if stage == table.counts[STAGE]:
        _enqueue(table, row)
    return row


def _same_statuses(first: Array, second: Array) -> bool:
    return bool(
        first[INFECTED] == second[INFECTED]
        and first[HEALTHY] == second[HEALTHY]
        and first[RISING] == second[RISING]
        and first[AT_RISK] == second[AT_RISK]
    )


def _free_row(table: Buckets) -> int:
    row = int(table.counts[FIRST_FREE])
    if row == NO_ROW:
        row = int(table.counts[USED])
        table.counts[USED] += 1
    else:
        table.counts[FIRST_FREE] = table.rows[row][NEXT]
    return row


def open_stage(table: Buckets, stage: int) -> None:
    """Queue the buckets of this stage."""
    table.counts[STAGE] = stage
    for row in range(table.counts[USED]):
        if table.stages[row] == stage:
            _enqueue(table, row)


def take(table: Buckets, box: Array) -> int:
    """Move the queued bucket of the lowest rank out of the table and into `box`. Returns the row that it had."""
    row = _dequeue(table)
    bucket = table.rows[row]
    copy_box(bucket, box)
    slot = box[KEY] & (len(table.heads) - 1)
    earlier = table.heads[slot]
    if earlier == row:
        table.heads[slot] = box[NEXT]
    else:
        while table.rows[earlier][NEXT] != row:
            earlier = table.rows[earlier][NEXT]
        table.rows[earlier][NEXT] = box[NEXT]
    bucket[NEXT], table.counts[FIRST_FREE] = int(table.counts[FIRST_FREE]), row
    table.waiting[table.stages[row]] -= 1
    table.stages[row] = NO_STAGE
    return row


def _enqueue(table: Buckets, row: int) -> None:
    table.counts[QUEUED] += 1
    _sift_up(table.heap, table.counts[QUEUED] - 1, table.rows[row][RANK], row)


def _dequeue(table: Buckets) -> int:
    """The hole at the top sinks to a leaf, and the last entry rises from there."""
    heap, row = table.heap, int(table.heap[0, 1])
    table.counts[QUEUED] -= 1
    last, hole = table.counts[QUEUED], 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        child += heap[child + 1, 0] < heap[child, 0]
        heap[hole, 0], heap[hole, 1] = heap[child, 0], heap[child, 1]
        hole = child
    _sift_up(heap, hole, heap[last, 0], heap[last, 1])
    return row


def _sift_up(heap: Array, hole: int, rank: int, row: int) -> None:
    while hole and rank < heap[(hole - 1) // 2, 0]:
        parent = (hole - 1) // 2
        heap[hole, 0], heap[hole, 1] = heap[parent, 0], heap[parent, 1]
        hole = parent
    heap[hole, 0], heap[hole, 1] = rank, row
