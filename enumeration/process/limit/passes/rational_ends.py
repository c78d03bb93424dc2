"""The ends of boxes as rationals, for a pass that is interpreted. They are exact until they grow very long."""

import math

from gmpy2 import mpq

from enumeration.process.limit.passes.layout import (
    END_OF_LINKS,
    FIRST_LINK,
    HIGH,
    INFECTED,
    LOW,
    NEIGHBOUR,
    AgentArrays,
    Array,
)
from enumeration.process.states.lumping import ONE, ZERO, response

# An end is rounded once its denominator has this many bits more than τ's, and then keeps so many significant bits.
LONGEST_BITS, KEPT_BITS = 512, 128


def responses(agents: AgentArrays, box: Array, i: int) -> tuple[mpq, mpq]:
    """Bounds on the best response of the healthy agent i, over the whole box."""
    infected = box[INFECTED]
    i_low = i_high = h_low = h_high = ZERO
    for link in range(agents.facts[i, FIRST_LINK], agents.facts[i, END_OF_LINKS]):
        j, weight = agents.links[link, NEIGHBOUR], agents.weights[link]
        if infected >> j & 1:
            i_low += weight * box[j, LOW]
            i_high += weight * box[j, HIGH]
        else:
            h_low += weight * box[j, LOW]
            h_high += weight * box[j, HIGH]
    tau = agents.tau[i]
    least, most = mpq(response(tau, i_high, h_low)), mpq(response(tau, i_low, h_high))
    return -_shortened(-least, tau), end_near(agents, i, most)


def end_near(agents: AgentArrays, i: int, action: mpq) -> mpq:
    """An end for agent i that is this action, or a little above it."""
    return min(ONE, _shortened(action, agents.tau[i]))


def _shortened(number: mpq, tau: mpq) -> mpq:
    """The number, rounded up if it is long."""
    length = number.denominator.bit_length()
    if length < LONGEST_BITS + tau.denominator.bit_length():
        return number
    grid = 1 << (KEPT_BITS + length - number.numerator.bit_length())
    return mpq(math.ceil(number * grid), grid)
