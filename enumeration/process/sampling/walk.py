"""One random ordering, with each action held as an interval.

The same code runs two ways. Compiled, it uses floats pushed outward by `down` and `up`, and gives up at the first
infection test that the intervals do not decide. Interpreted, on rationals with down = up = 1, every interval is a
point and every test is exact. So a float never decides an infection: it only proves what the exact test would say.
"""

from typing import Any, TypeAlias

import numpy as np
from numba.extending import register_jitable

from enumeration.compiled import GOLDEN, below, kernel, stream

Array: TypeAlias = Any
DOUBT, NEVER = -1, 2**62
# Rows of `marks`. UNTIL is 0 for the healthy, and otherwise the epoch of recovery. MODEST agents play at most τ.
UNTIL, MODEST, AT_RISK, WATCHED, CAUGHT, RECOVERING = range(6)


@kernel
def drawn(seed: int, run: int, epoch: int, n: int) -> Any:
    return below(stream(seed, run, 0) + np.uint64(epoch) * GOLDEN, n)


@register_jitable
def _responses(model: Any, i: int, low: Array, high: Array, marks: Array) -> tuple[Any, Any, bool]:
    """Bounds on a healthy agent's best response, and whether it is exactly τ."""
    first, last, links, weights, tau, down, up, one, _ = model
    i_low = i_high = h_low = h_high = one - one
    for e in range(first[i], last[i]):
        j = links[e]
        if marks[UNTIL, j]:
            i_low += weights[e] * low[j]
            i_high += weights[e] * high[j]
        elif j != i:
            h_low += weights[e] * low[j]
            h_high += weights[e] * high[j]
    if not i_low:
        return one, one, False
    least, most = tau[i] * (one + h_low / i_high) * down, tau[i] * (one + h_high / i_low) * up
    return min(one, least), min(one, most), not h_high


@register_jitable
def _endanger(model: Any, i: int, marks: Array, watched: int) -> int:
    """Add i's healthy neighbours to the list of those who may be over-exposed."""
    for e in range(model[0][i], model[1][i]):
        j = model[2][e]
        if j != i and not (marks[UNTIL, j] or marks[MODEST, j] or marks[AT_RISK, j]):
            marks[AT_RISK, j], marks[WATCHED, watched] = 1, j
            watched += 1
    return watched


@register_jitable
def walk(
    model: Any,
    seed: int,
    run: int,
    start: int,
    epochs: int,
    settle: bool,
    low: Array,
    high: Array,
    marks: Array,
    halt: Any,
) -> int:
    """Play from epoch `start`, in place. Returns the epoch reached, or DOUBT. With `settle`, stops when settled."""
    n, one, kappa = len(low), model[7], model[8]
    watched = rising = sick = head = 0
    for i in np.argsort(marks[UNTIL]):  # The infected queue for recovery, in a ring.
        if marks[UNTIL, i]:
            marks[RECOVERING, sick] = i
            sick += 1
            rising += low[i] < one
        elif marks[AT_RISK, i]:
            marks[WATCHED, watched] = i
            watched += 1
    for t in range(start, epochs):
        if halt[0] or (settle and not watched and (not rising or (sick == n and not kappa))):
            return t
        mover = drawn(seed, run, t, n)
        if marks[UNTIL, mover]:
            harmful = low[mover] < one
            rising -= harmful
            low[mover] = high[mover] = one
        else:
            harmful = marks[AT_RISK, mover] != 0  # Anyone else can only rise, which helps the neighbours.
            low[mover], high[mover], marks[MODEST, mover] = _responses(model, mover, low, high, marks)
        if harmful:
            watched = _endanger(model, mover, marks, watched)
        caught = 0
        for k in range(watched):
            j = marks[WATCHED, k]
            marks[AT_RISK, j] = 0
            if j != mover:
                least, most, _ = _responses(model, j, low, high, marks)
                if low[j] > most:
                    marks[CAUGHT, caught] = j
                    caught += 1
                elif high[j] > least:
                    return DOUBT
        watched = 0
        while sick and marks[UNTIL, marks[RECOVERING, head]] == t + 1:
            j = marks[RECOVERING, head]
            rising -= low[j] < one
            low[j] = high[j] = one - one
            marks[UNTIL, j], marks[MODEST, j] = 0, 1
            head, sick = (head + 1) % n, sick - 1
        for k in range(caught):
            j = marks[CAUGHT, k]
            marks[UNTIL, j], marks[RECOVERING, (head + sick) % n] = t + 1 + kappa if kappa else NEVER, j
            sick += 1
            rising += low[j] < one
        for k in range(caught if sick < n else 0):
            watched = _endanger(model, marks[CAUGHT, k], marks, watched)
    return epochs


@kernel
def walk_many(
    model: Any,
    seed: int,
    runs: Array,
    starts: Array,
    epochs: int,
    settle: bool,
    low: Array,
    high: Array,
    marks: Array,
    halt: Array,
) -> None:
    """Each run in its own row of the arrays. `starts` receives the epochs reached."""
    for k in range(len(runs)):
        starts[k] = walk(model, seed, runs[k], starts[k], epochs, settle, low[k], high[k], marks[k], halt)
