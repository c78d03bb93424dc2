"""Products with H and Q in floating point. They only ever propose, so no proof rests on them."""

import numpy as np

from enumeration.compiled import kernel
from enumeration.sis.chain.problem import SICK
from enumeration.sis.chain.products import SHORT_RUN
from enumeration.sis.stage.kernel import Bytes, Floats

# States a power of two apart compete for the same few places in the cache, so a gap follows each stretch of them.
STRETCH, GAP = 512, 8
UNLISTED = 3  # So many of the people at risk give eight sums, which do not wait for one another.


def spaced_zeros(size: int) -> Floats:
    """A vector with room for so many states, and for the gaps."""
    return np.zeros(size + max(1, size // STRETCH) * GAP)


def stretches(spaced: Floats, size: int) -> Floats:
    """A view of the states of a spaced vector, with a row for each stretch."""
    width = min(STRETCH, size)
    return spaced.reshape(-1, width + GAP)[:, :width]


@kernel
def _place(state: int) -> int:
    """The place in a spaced vector. Those of two sets with nobody in common add up to that of their union."""
    return state + state // STRETCH * GAP


@kernel
def heal(x: Floats, healing: Floats, transposed: bool) -> None:
    """Set the spaced vector x to H x, or if `transposed` to x H, one person at a time."""
    for i in range(len(healing)):
        step, gap, p, q = 1 << i, _place(1 << i), healing[i], 1 - healing[i]
        if step < SHORT_RUN:
            for k in range(1 << (len(healing) - 1)):
                healthy = np.uint64(_place(2 * k - (k & (step - 1))))
                sick = healthy + np.uint64(step)
                if transposed:
                    x[healthy], x[sick] = x[healthy] + p * x[sick], q * x[sick]
                else:
                    x[sick] = p * x[healthy] + q * x[sick]
            continue
        for state in range(0, 1 << len(healing), 2 * step):
            first = _place(state)
            lower, upper = x[first : first + gap], x[first + gap : first + 2 * gap]
            if transposed:
                for k in range(gap):
                    lower[k], upper[k] = lower[k] + p * upper[k], q * upper[k]
            else:
                for k in range(gap):
                    upper[k] = p * lower[k] + q * upper[k]


@kernel
def infect(spaced: Floats, table: Bytes, weights: Floats, first: int, block: Floats, transposed: bool) -> None:
    """Set `block` to Q times the `spaced` vector, or if `transposed` add `block` times Q to that vector.

    The block holds the states from `first` on. For each, the sets of all but three people at risk are listed, each as
    a place in the spaced vector and a share.
    """
    x, n, lasting = spaced, table.shape[1], 0
    for i in range(n):
        if weights[i, SICK]:
            lasting |= 1 << i
    bits, chances = np.zeros(n + UNLISTED, np.uint32), np.zeros(n + UNLISTED)
    longest = 1 << max(0, n - UNLISTED)
    places, shares = np.empty(longest, np.uint32), np.empty(longest)
    for row in range(len(block)):
        state, risks = first + row, np.uint32(0)
        for i in range(n):
            contacts = table[state, i]
            bits[risks], chances[risks] = _place(1 << i), weights[i, contacts]
            risks += np.uint32(contacts > 0)  # A branch would be mispredicted half the time.
        for k in range(risks, UNLISTED):
            bits[k], chances[k] = 0, 0
        places[0], shares[0], size = _place(state & lasting), 1, np.uint64(1)
        for k in range(UNLISTED, risks):
            bit, w = bits[k], chances[k]
            for j in range(size):
                places[size + j], shares[size + j] = places[j] + bit, shares[j] * w
                shares[j] *= 1 - w
            size += size
        a, b, c = bits[0], bits[1], bits[2]
        u, v, w = chances[0], chances[1], chances[2]
        if transposed:
            s0, s1 = block[row] * (1 - u), block[row] * u
            s0, s1, s2, s3 = s0 * (1 - v), s1 * (1 - v), s0 * v, s1 * v
            s4, s5, s6, s7 = s0 * w, s1 * w, s2 * w, s3 * w
            s0, s1, s2, s3 = s0 - s4, s1 - s5, s2 - s6, s3 - s7
            for j in range(size):
                at, share = places[j], shares[j]
                x[at] += share * s0
                x[at + a] += share * s1
                x[at + b] += share * s2
                x[at + a + b] += share * s3
                at += c
                x[at] += share * s4
                x[at + a] += share * s5
                x[at + b] += share * s6
                x[at + a + b] += share * s7
        else:
            s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = 0.0
            for j in range(size):
                at, share = places[j], shares[j]
                s0, s1 = s0 + share * x[at], s1 + share * x[at + a]
                s2, s3 = s2 + share * x[at + b], s3 + share * x[at + a + b]
                at += c
                s4, s5 = s4 + share * x[at], s5 + share * x[at + a]
                s6, s7 = s6 + share * x[at + b], s7 + share * x[at + a + b]
            s0, s1, s2, s3 = s0 + w * (s4 - s0), s1 + w * (s5 - s1), s2 + w * (s6 - s2), s3 + w * (s7 - s3)
            s0, s1 = s0 + v * (s2 - s0), s1 + v * (s3 - s1)
            block[row] = s0 + u * (s1 - s0)
