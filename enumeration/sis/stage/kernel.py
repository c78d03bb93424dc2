"""The strategy played, compiled, on integers alone. It follows `stage.eliminate`, but only visits those in doubt."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from enumeration.compiled import kernel
from enumeration.sis.stage.elimination import ISOLATED, SOCIAL, UNDECIDED, Limits

Array: TypeAlias = Any
STATUS, DOUBTFUL, QUEUE, LEAST, MOST, CONTACTS = range(6)  # Rows of the work array.


def compressed(n: int, pairs: Sequence[tuple[int, int]]) -> tuple[Array, Array]:
    """Person i's neighbours are `links[starts[i]:starts[i + 1]]`. Unsigned indices spare the checks for negatives."""
    ends = np.array(pairs, np.uint32).reshape(-1, 2)
    sources, targets = np.concatenate([ends, ends[:, ::-1]]).T
    starts = np.concatenate([[0], np.cumsum(np.bincount(sources, minlength=n))]).astype(np.uint32)
    return starts, targets[np.lexsort((targets, sources))]


def packed(limits: Limits) -> Array:
    return np.array([*limits.strict, *limits.weak, limits.sick_give_way], np.int32)


@kernel
def play(starts: Array, links: Array, sick: Array, sick_neighbours: Array, limits: Array, work: Array) -> None:
    """Fill in each person's STATUS, and for the healthy their CONTACTS: socialising sick neighbours, if they go out."""
    i: Any
    doubts = 0
    for i in range(len(sick)):
        rivals = np.int32(starts[i + 1] - starts[i]) - sick_neighbours[i] if sick[i] else sick_neighbours[i]
        doubtful = rivals > limits[sick[i]]
        work[MOST, i], work[CONTACTS, i] = rivals, sick_neighbours[i]
        work[STATUS, i] = UNDECIDED if doubtful else SOCIAL
        work[DOUBTFUL, np.uint32(doubts)] = i
        doubts += doubtful
    queued = 0
    for k in range(doubts):
        i = np.uint32(work[DOUBTFUL, k])
        sure = 0
        for e in range(starts[i], starts[i + 1]):
            sure += (sick[links[e]] != sick[i]) & (work[STATUS, links[e]] == SOCIAL)
        work[LEAST, i] = sure
        if sure > limits[2 + sick[i]]:
            work[STATUS, i], work[QUEUE, queued] = ISOLATED, i
            queued += 1
    head = 0
    while head < queued < doubts:
        i = np.uint32(work[QUEUE, head])
        head += 1
        for e in range(starts[i], starts[i + 1]):
            j = links[e]
            if work[STATUS, j] == UNDECIDED and sick[j] != sick[i]:
                if work[STATUS, i] == SOCIAL:
                    work[LEAST, j] += 1
                else:
                    work[MOST, j] -= 1
                if work[LEAST, j] > limits[2 + sick[j]] or work[MOST, j] <= limits[sick[j]]:
                    work[STATUS, j], work[QUEUE, queued] = SOCIAL if work[STATUS, i] == ISOLATED else ISOLATED, j
                    queued += 1
    for k in range(doubts):
        i = np.uint32(work[DOUBTFUL, k])
        if work[STATUS, i] == UNDECIDED:
            work[STATUS, i] = ISOLATED if sick[i] == limits[4] else SOCIAL
        if work[STATUS, i] == ISOLATED and sick[i]:
            for e in range(starts[i], starts[i + 1]):
                work[CONTACTS, links[e]] -= 1
    for k in range(doubts):
        i = np.uint32(work[DOUBTFUL, k])
        if work[STATUS, i] == ISOLATED:
            work[CONTACTS, i] = 0


@kernel
def tabulate(starts: Array, links: Array, limits: Array, first: int, table: Array, reach: Array) -> None:
    """For the bit masks from `first` on: each healthy person's contacts, and in `reach` the last person's.

    A person beyond the table's columns is a patient zero, sick in every state.
    """
    n, free = len(starts) - 1, table.shape[1]
    sick, sick_neighbours, work = np.ones(n, np.uint8), np.zeros(n, np.int32), np.zeros((6, n), np.int32)
    for row in range(len(table)):
        for i in range(free):
            sick[i] = (first + row) >> i & 1
        for i in range(n):
            sick_neighbours[i] = 0
            for e in range(starts[i], starts[i + 1]):
                sick_neighbours[i] += sick[links[e]]
        play(starts, links, sick, sick_neighbours, limits, work)
        for i in range(free):
            table[row, i] = 0 if sick[i] else work[CONTACTS, i]
        reach[row] = 0
        for e in range(starts[n - 1], starts[n]):
            reach[row] += work[STATUS, n - 1] == SOCIAL and work[STATUS, links[e]] == SOCIAL and not sick[links[e]]
