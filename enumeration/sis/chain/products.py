"""Products with the transition matrix in O(3^n), without the matrix.

(P x)(s) is x averaged over each person's next health. For the sick that average is the same in every state, so a walk
over the tree of states shares it: taking person d as sick averages that axis away, and taking them as healthy keeps it.
At a leaf, the axes that remain are averaged with that state's own chances of infection. After j sick people the array
has 2^(n−j) entries, laid out as (people to come, person d, healthy people so far), and lives in level j of a buffer.

`chances[i, k]` is person i's (healthy next, sick next) with k contacts, and for k = `SICK` when they are sick. One call
covers the states whose lowest `fixed` bits are `prefix`, so calls can run side by side.
"""

import numpy as np

from enumeration.compiled import kernel
from enumeration.sis.chain.problem import SICK
from enumeration.sis.stage.kernel import Bytes, Floats


@kernel
def _level(buffer: Floats, n: int, j: int) -> Floats:
    return buffer[1 << (n - j) : 2 << (n - j)]


@kernel
def _blend(out: Floats, first: Floats, second: Floats, p: float, q: float) -> None:
    for k in range(len(out)):
        out[k] = p * first[k] + q * second[k]


@kernel
def _average_axis(out: Floats, values: Floats, kept: int, chances: Floats) -> None:
    p, q = chances
    if kept < 8:
        for k in range(len(out)):
            at = np.uint64(2 * k - (k & (kept - 1)))
            out[k] = p * values[at] + q * values[at + np.uint64(kept)]
    else:
        for k in range(0, len(out), kept):
            _blend(out[k : k + kept], values[2 * k :], values[2 * k + kept :], p, q)


@kernel
def backward(x: Floats, table: Bytes, chances: Floats, fixed: int, prefix: int, out: Floats) -> None:
    """out[s] = (P x)(s)."""
    n = table.shape[1]
    buffer, spares = np.empty(1 << n), np.empty(1 << n)
    values, state, sick = x, prefix, 0
    for d in range(fixed):
        if prefix >> d & 1:
            sick += 1
            _average_axis(_level(buffer, n, sick), values, 1 << (d + 1 - sick), chances[d, SICK])
            values = _level(buffer, n, sick)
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
        d = n - 1
        while d >= fixed and state >> d & 1:
            state, sick, d = state ^ (1 << d), sick - 1, d - 1
        if d < fixed:
            return
        parent = _level(buffer, n, sick) if sick else x
        state, sick = state | (1 << d), sick + 1
        values = _level(buffer, n, sick)
        _average_axis(values, parent, 1 << (d + 1 - sick), chances[d, SICK])


@kernel
def _spread_axis(out: Floats, values: Floats, kept: int, chances: Floats) -> None:
    """The transpose of `_average_axis`, added to `out`. It empties `values`."""
    p, q = chances
    for k in range(len(values)):
        at = np.uint64(2 * k - (k & (kept - 1)))
        out[at] += p * values[k]
        out[at + np.uint64(kept)] += q * values[k]
        values[k] = 0


@kernel
def forward(masses: Floats, table: Bytes, chances: Floats, fixed: int, prefix: int) -> Floats:
    """Where the masses of these states are a step later. It is the same walk, with every operation transposed."""
    n = table.shape[1]
    buffer, spare = np.zeros(2 << n), np.empty(1 << n)
    state, sick = prefix, 0
    for d in range(fixed):
        if prefix >> d & 1:
            sick += 1
    while True:
        if masses[state]:
            spare[0], size = masses[state], 1
            for i in range(n):
                if not state >> i & 1:
                    p, q = chances[i, table[state, i]]
                    lower, upper = spare[:size], spare[size : 2 * size]
                    for k in range(size):
                        upper[k] = q * lower[k]
                        lower[k] *= p
                    size *= 2
            level = _level(buffer, n, sick)
            for k in range(size):
                level[k] += spare[k]
        d = n - 1
        while d >= 0 and (state >> d & 1 or d < fixed):
            if state >> d & 1:
                _spread_axis(
                    _level(buffer, n, sick - 1), _level(buffer, n, sick), 1 << (d + 1 - sick), chances[d, SICK]
                )
                state, sick = state ^ (1 << d), sick - 1
            d -= 1
        if d < 0:
            return _level(buffer, n, 0)
        state, sick = state | (1 << d), sick + 1
