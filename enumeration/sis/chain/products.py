"""Products with the transition matrix in O(3^n), without the matrix.

(P x)(s) is x averaged over each person's next health. For the sick that average is the same in every state, so a walk
over the tree of states shares it: taking person d as sick averages that axis away, and taking them as healthy keeps it.
At a leaf, the axes that remain are averaged with that state's own chances of infection. After j sick people the array
has 2^(n−j) entries, laid out as (people to come, person d, healthy people so far), and lives in level j of a buffer.

`chances[i, k]` is person i's (healthy next, sick next) with k contacts, and for k = `SICK` when they are sick. One call
covers a `Subtree` of the tree, so calls can run side by side.
"""

from typing import NamedTuple

import numpy as np

from enumeration.compiled import kernel
from enumeration.sis.chain.problem import SICK
from enumeration.sis.stage.kernel import Bytes, Floats

SHORT_RUN = 8  # Fewer neighbouring entries than this are not worth a vectorised loop of their own.


class Subtree(NamedTuple):
    """The states whose lowest `depth` bits are `prefix`. Of those people, so many are `sick`."""

    depth: int
    prefix: int
    sick: int

    @property
    def kept(self) -> int:
        """The number of entries that the axes of its healthy people span."""
        return 1 << (self.depth - self.sick)

    def child(self, sick: int) -> "Subtree":
        """The half in which the next person has this health."""
        return Subtree(self.depth + 1, self.prefix | sick << self.depth, self.sick + sick)


@kernel
def _level(buffer: Floats, n: int, j: int) -> Floats:
    return buffer[1 << (n - j) : 2 << (n - j)]


@kernel
def _blend(out: Floats, first: Floats, second: Floats, p: float, q: float) -> None:
    for k in range(len(out)):
        out[k] = p * first[k] + q * second[k]


@kernel
def average_axis(out: Floats, values: Floats, kept: int, chances: Floats) -> None:
    """Average `values` over the axis that follows `kept` entries, into `out`, which is half as long."""
    p, q = chances
    if kept < SHORT_RUN:
        for k in range(len(out)):
            at = np.uint64(2 * k - (k & (kept - 1)))
            out[k] = p * values[at] + q * values[at + np.uint64(kept)]
    else:
        for k in range(0, len(out), kept):
            _blend(out[k : k + kept], values[2 * k :], values[2 * k + kept :], p, q)


@kernel
def backward(x: Floats, table: Bytes, chances: Floats, subtree: Subtree, out: Floats) -> None:
    """Set out[s] = (P x)(s) for the states of a subtree. `x` is already averaged over the subtree's sick people."""
    n = table.shape[1]
    buffer, spares = np.empty(len(x)), np.empty(len(x))
    values, state, sick = x, subtree.prefix, subtree.sick
    while True:
        size = len(values)
        for i in range(n - 1, -1, -1):
            if not state >> i & 1:
                size >>= 1
                if table[state, i]:  # Otherwise i surely stays healthy, and the lower half is already the answer.
                    p, q = chances[i, table[state, i]]
                    _blend(spares[size : 2 * size], values, values[size:], p, q)
                    values = spares[size : 2 * size]
        out[state] = values[0]
        # The next leaf: the last healthy person is sick, and those after them are healthy.
        d = n - 1
        while d >= subtree.depth and state >> d & 1:
            state, sick, d = state ^ (1 << d), sick - 1, d - 1
        if d < subtree.depth:
            return
        parent = _level(buffer, n, sick) if sick > subtree.sick else x
        values = _level(buffer, n, sick + 1)
        average_axis(values, parent, 1 << (d - sick), chances[d, SICK])
        state, sick = state | (1 << d), sick + 1


@kernel
def _empty_into(first: Floats, second: Floats, values: Floats, p: float, q: float) -> None:
    for k in range(len(values)):
        mass, values[k] = values[k], 0
        first[k] += p * mass
        second[k] += q * mass


@kernel
def spread_axis(out: Floats, values: Floats, kept: int, chances: Floats) -> None:
    """Add the transpose of `average_axis` to `out`, and empty `values`."""
    p, q = chances
    if kept < SHORT_RUN:
        for k in range(len(values)):
            at = np.uint64(2 * k - (k & (kept - 1)))
            out[at] += p * values[k]
            out[at + np.uint64(kept)] += q * values[k]
            values[k] = 0
    else:
        for k in range(0, len(values), kept):
            _empty_into(out[2 * k :], out[2 * k + kept :], values[k : k + kept], p, q)


@kernel
def forward(masses: Floats, table: Bytes, chances: Floats, subtree: Subtree) -> Floats:
    """Where the masses of a subtree's states are a step later, still to be spread over the subtree's sick people.

    It is the same walk, with every operation transposed. A level is empty when the walk comes down to it.
    """
    n = table.shape[1]
    buffer = np.zeros(2 << (n - subtree.sick))
    state, sick = subtree.prefix, subtree.sick
    while True:
        if masses[state]:
            level = _level(buffer, n, sick)
            level[0], size = masses[state], 1
            for i in range(n):
                if not state >> i & 1:
                    if table[state, i]:
                        p, q = chances[i, table[state, i]]
                        lower, upper = level[:size], level[size : 2 * size]
                        for k in range(size):
                            upper[k] = q * lower[k]
                            lower[k] *= p
                    size *= 2
        d = n - 1
        while d >= subtree.depth and state >> d & 1:
            state, sick = state ^ (1 << d), sick - 1
            spread_axis(_level(buffer, n, sick), _level(buffer, n, sick + 1), 1 << (d - sick), chances[d, SICK])
            d -= 1
        if d < subtree.depth:
            return _level(buffer, n, sick)
        state, sick = state | (1 << d), sick + 1
