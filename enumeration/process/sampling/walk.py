"""One random ordering, with each action held as an interval.

The same code runs two ways. Compiled, it uses floats pushed outward by `down` and `up`, and gives up at the first
infection test that the intervals do not decide. Interpreted, on rationals with down = up = 1, every interval is a
point and every test is exact. So a float never decides an infection: it only proves what the exact test would say.
"""

from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from enumeration.compiled import GOLDEN, below, kernel, stream

Reals: TypeAlias = NDArray[np.float64]  # Or rationals, when the walk is interpreted.
Whole: TypeAlias = NDArray[np.int64]
DOUBT, NEVER = -1, 2**62
# For functions that allocate nothing, and so need not count references to each array of a tuple on every call.
_uncounted = register_jitable(_nrt=False)


class PopulationArrays(NamedTuple):
    """A population as the walk reads it, in floats or in rationals.

    Agent i's neighbours are `links[first[i]:last[i]]`, less i itself. `recovery` is κ, or 0 if there is none.
    """

    first: Whole
    last: Whole
    links: Whole
    weights: Reals
    tau: Reals
    down: float
    up: float
    one: float
    recovery: int
    complete: bool  # Every pair is linked, with weight 1.
    coarse: bool = False  # Among initial actions, 0 and 1, a test that the floats leave undecided is an exact tie.


class Marks(NamedTuple):
    """What a walk knows besides the actions. The first four are by agent, and the others are lists of agents."""

    until: Whole  # 0 for the healthy, and otherwise the epoch of recovery.
    modest: Whole  # Plays at most τ, and so cannot be infected.
    moved: Whole  # Has moved while healthy.
    at_risk: Whole  # May be over-exposed.
    watched: Whole  # Those at risk.
    caught: Whole  # Those infected in this epoch.
    recovering: Whole  # The infected in the order of their recovery, as a ring.


class Halt(Protocol):
    """A flag in place 0, which is set when the walk is to stop."""

    def __getitem__(self, index: int, /) -> object: ...


@kernel
def drawn(seed: int, run: int, epoch: int, n: int) -> int:
    """The agent who moves in this epoch of this run."""
    return below(stream(seed, run, 0) + np.uint64(epoch) * GOLDEN, n)


@register_jitable
def marks_of(rows: Whole) -> Marks:
    """The marks whose arrays are the rows of this one."""
    return Marks(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6])


@_uncounted
def _responses(model: PopulationArrays, i: int, low: Reals, high: Reals, until: Whole) -> tuple[float, float, bool]:
    """Bounds on a healthy agent's best response, and whether it is exactly τ."""
    one = model.one
    i_low = i_high = h_low = h_high = one - one
    for e in range(model.first[i], model.last[i]):
        j, weight = model.links[e], model.weights[e]
        if until[j]:
            i_low += weight * low[j]
            i_high += weight * high[j]
        elif j != i:
            h_low += weight * low[j]
            h_high += weight * high[j]
    if not i_low:
        return one, one, False
    least, most = model.tau[i] * (one + h_low / i_high) * model.down, model.tau[i] * (one + h_high / i_low) * model.up
    return min(one, least), min(one, most), not h_high


@_uncounted
def _is_tie(model: PopulationArrays, i: int, low: Reals, moved: Whole) -> bool:
    """Whether a test of i that the intervals leave undecided is known to be a tie, which infects nobody."""
    for j in model.links[model.first[i] : model.last[i]]:
        if moved[j] and low[j] < model.one:
            return False
    return model.coarse and not (moved[i] and low[i] < model.one)


@_uncounted
def _totals(model: PopulationArrays, low: Reals, high: Reals, until: Whole) -> tuple[float, float]:
    """An upper bound on the sum of the infected's actions, and a lower bound on the sum of everyone's."""
    infected = everyone = model.one - model.one
    for j in range(len(low)):
        everyone += low[j]
        if until[j]:
            infected += high[j]
    return infected * model.up, everyone * model.down


@_uncounted
def _endanger(model: PopulationArrays, i: int, marks: Marks, watched: int) -> int:
    """Add i's healthy neighbours to the list of those who may be over-exposed, and return its new length."""
    for e in range(model.first[i], model.last[i]):
        j = model.links[e]
        if j != i and not (marks.until[j] or marks.modest[j] or marks.at_risk[j]):
            marks.at_risk[j], marks.watched[watched] = 1, j
            watched += 1
    return watched


@register_jitable
def walk(
    model: PopulationArrays,
    seed: int,
    run: int,
    start: int,
    epochs: int,
    settle: bool,
    low: Reals,
    high: Reals,
    marks: Marks,
    halt: Halt,
) -> int:
    """Play from epoch `start`, in place. With `settle`, stop when settled.

    Returns the epoch reached, or DOUBT if a test was not decided or `halt` was set.
    """
    n, one, kappa = len(low), model.one, model.recovery
    watched = rising = sick = head = 0  # `rising` counts the infected who play less than 1.
    for i in np.argsort(marks.until):
        if marks.until[i]:
            marks.recovering[sick] = i
            sick += 1
            if low[i] < one:
                rising += 1
        elif marks.at_risk[i]:
            marks.watched[watched] = i
            watched += 1
    for t in range(start, epochs):
        if halt[0]:
            return DOUBT
        if settle and not watched and (not rising or (sick == n and not kappa)):
            return t
        mover = drawn(seed, run, t, n)
        if marks.until[mover]:
            harmful = low[mover] < one
            if harmful:
                rising -= 1
            low[mover] = high[mover] = one
        else:
            harmful = marks.at_risk[mover] != 0  # Anyone else can only rise, which helps the neighbours.
            marks.moved[mover] = 1
            low[mover], high[mover], marks.modest[mover] = _responses(model, mover, low, high, marks.until)
        if harmful:
            watched = _endanger(model, mover, marks, watched)
        caught = 0
        # On the complete graph r = I/(T − a), so two sums show that most agents are safe, without a sum for each.
        screened = model.complete and watched > 1
        infected, everyone = _totals(model, low, high, marks.until) if screened else (one, one)
        for k in range(watched):
            j = marks.watched[k]
            marks.at_risk[j] = 0
            safe = screened and high[j] * infected <= model.tau[j] * (everyone - low[j]) * model.down
            if j != mover and not safe:
                least, most, _ = _responses(model, j, low, high, marks.until)
                if low[j] > most:
                    marks.caught[caught] = j
                    caught += 1
                elif high[j] > least and not _is_tie(model, j, low, marks.moved):
                    return DOUBT
                if halt[0]:  # On a large dense network one epoch can take seconds.
                    return DOUBT
        watched = 0
        while sick and marks.until[marks.recovering[head]] == t + 1:
            j = marks.recovering[head]
            if low[j] < one:
                rising -= 1
            low[j] = high[j] = one - one
            marks.until[j], marks.modest[j] = 0, 1
            head, sick = (head + 1) % n, sick - 1
        for k in range(caught):
            j = marks.caught[k]
            marks.until[j], marks.recovering[(head + sick) % n] = t + 1 + kappa if kappa else NEVER, j
            sick += 1
            if low[j] < one:
                rising += 1
        for k in range(caught if sick < n else 0):
            watched = _endanger(model, marks.caught[k], marks, watched)
    return epochs


@kernel
def walk_many(
    model: PopulationArrays,
    seed: int,
    runs: Whole,
    starts: Whole,
    epochs: int,
    settle: bool,
    taus: Reals,
    low: Reals,
    high: Reals,
    marks: Whole,
    halt: Halt,
) -> None:
    """Play each run in its own row of the arrays, with its own immunities. `starts` receives the epochs reached."""
    for k in range(len(runs)):
        model.tau[:] = taus[k]
        starts[k] = walk(model, seed, runs[k], starts[k], epochs, settle, low[k], high[k], marks_of(marks[k]), halt)
