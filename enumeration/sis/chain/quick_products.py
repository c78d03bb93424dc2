"""Products with H and Q in floating point. They only ever propose, so no proof rests on them."""

import numpy as np

from enumeration.compiled import kernel
from enumeration.sis.chain.problem import SICK
from enumeration.sis.stage.kernel import Bytes, Floats

# States a power of two apart compete for the same few places in the cache, so a gap follows each stretch of them.
STRETCH, GAP = 512, 8


def spaced(x: Floats) -> Floats:
    stretches = x.reshape(-1, min(STRETCH, len(x)))
    return np.pad(stretches, [(0, 0), (0, GAP)]).ravel()


@kernel
def _place(state: int) -> int:
    """In a `spaced` vector. The places of two sets with nobody in common add up to that of their union."""
    return state + state // STRETCH * GAP


@kernel
def heal(x: Floats, healing: Floats) -> None:
    """x = H x, one person at a time."""
    for i in range(len(healing)):
        step, p, q = 1 << i, healing[i], 1 - healing[i]
        if step < 8:
            for k in range(len(x) >> 1):
                at = np.uint64(2 * k - (k & (step - 1)))
                x[at + np.uint64(step)] = p * x[at] + q * x[at + np.uint64(step)]
        else:
            for first in range(0, len(x), 2 * step):
                lower, upper = x[first : first + step], x[first + step : first + 2 * step]
                for k in range(step):
                    upper[k] = p * lower[k] + q * upper[k]


@kernel
def infect(x: Floats, table: Bytes, weights: Floats, first: int, out: Floats) -> None:
    """out = Q x, for the states from `first` on. x is `spaced`.

    The sets of all but three people at risk are listed, each as a position in x and a weight. The other three give
    eight sums that do not wait for one another.
    """
    n, lasting = table.shape[1], 0
    for i in range(n):
        if weights[i, SICK]:
            lasting |= 1 << i
    bits, chances = np.zeros(n + 3, np.uint32), np.zeros(n + 3)
    places, shares = np.empty(1 << max(0, n - 3), np.uint32), np.empty(1 << max(0, n - 3))
    for row in range(len(out)):
        state, risks = first + row, np.uint32(0)
        for i in range(n):
            contacts = table[state, i]
            bits[risks], chances[risks] = _place(1 << i), weights[i, contacts]
            risks += np.uint32(contacts > 0)  # A branch would be mispredicted half the time.
        for k in range(risks, 3):
            bits[k], chances[k] = 0, 0
        places[0], shares[0], size = _place(state & lasting), 1, np.uint64(1)
        for k in range(3, risks):
            bit, w = bits[k], chances[k]
            for j in range(size):
                places[size + j], shares[size + j] = places[j] + bit, shares[j] * w
                shares[j] *= 1 - w
            size += size
        a, b, c = bits[0], bits[1], bits[2]
        s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = 0.0
        for j in range(size):
            at, w = places[j], shares[j]
            s0, s1, s2, s3 = s0 + w * x[at], s1 + w * x[at + a], s2 + w * x[at + b], s3 + w * x[at + a + b]
            at += c
            s4, s5, s6, s7 = s4 + w * x[at], s5 + w * x[at + a], s6 + w * x[at + b], s7 + w * x[at + a + b]
        u, v, w = chances[0], chances[1], chances[2]
        s0, s1, s2, s3 = s0 + w * (s4 - s0), s1 + w * (s5 - s1), s2 + w * (s6 - s2), s3 + w * (s7 - s3)
        s0, s1 = s0 + v * (s2 - s0), s1 + v * (s3 - s1)
        out[row] = s0 + u * (s1 - s0)
