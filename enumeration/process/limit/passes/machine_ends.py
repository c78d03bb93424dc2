"""The ends of boxes as machine integers, for a pass that is compiled.

An end stands for one exact number x in [0, 1]. Its high bits are q = ⌊2^40 x⌋, and its low 20 bits are a tag.

    tag 0, q odd      rounded:  x = q/2^40
    tag d − 1         short:    x is the one fraction with the denominator d < 2^20 that has this q
    tag NAMED         named:    x is the one long number with this q that `setting_up` has named for the agent

Two short fractions differ by more than 2^-40, and no short one is a rounded one. So one agent's ends compare as their
values do, and are equal only if those are. Floats give bounds on a best response, which are rounded outward. Where
the response itself is short or named it is found exactly, and so ties are decided.
"""

import math

from enumeration.process.limit.passes.layout import (
    END_OF_LINKS,
    FIRST_KNOWN,
    FIRST_LINK,
    HIGH,
    INFECTED,
    LARGEST_COMMON,
    LOW,
    NEIGHBOUR,
    START,
    TAU,
    WHOLE_WEIGHT,
    AgentArrays,
    Array,
)

PLACES, TAG_BITS = 40, 20
UNIT = 1 << PLACES
NAMED = TAG_MASK = (1 << TAG_BITS) - 1
LONGEST_DENOMINATOR = NAMED
ONE = UNIT << TAG_BITS
UNKNOWN = -1
# With d < 64 neighbours, each of two sums rounds d + 1 times, and five roundings follow: 133 × 2^-53 in all.
SLACK = 2.0**-45
# A float this close to a short fraction, in relative terms, is likely to be meant for it.
NEARLY = 2.0**-47


def short_end(numerator: int, denominator: int) -> int:
    """The end for a short fraction in its lowest terms."""
    return (numerator << PLACES) // denominator << TAG_BITS | denominator - 1


def is_short(end: int) -> bool:
    """Whether the end is a short fraction."""
    tag = end & TAG_MASK
    return tag != NAMED and (tag != 0 or end == 0 or end == ONE)


def fraction_of(end: int) -> tuple[int, int]:
    """The numerator and the denominator of a short end."""
    denominator = (end & TAG_MASK) + 1
    return ((end >> TAG_BITS) * denominator + UNIT - 1) >> PLACES, denominator


def action_of(end: int) -> float:
    """The end's value, roughly."""
    if not is_short(end):
        return end / ONE
    numerator, denominator = fraction_of(end)
    return numerator / denominator


def end_below(action: float) -> int:
    """An end that is at most the action, or 1 if the action is more."""
    if action >= 1:
        return ONE
    return max(0, (int(action * UNIT) - 1) | 1) << TAG_BITS


def end_above(action: float) -> int:
    """An end that is at least the action, or 1 if the action is more."""
    if action >= 1:
        return ONE
    return min(UNIT, (int(action * UNIT) + 1) | 1) << TAG_BITS


def rough_responses(agents: AgentArrays, box: Array, i: int) -> tuple[int, int]:
    """Bounds on the best response of the healthy agent i, over the whole box, from floats alone."""
    infected = box[INFECTED]
    i_low = i_high = h_low = h_high = 0.0
    for link in range(agents.facts[i, FIRST_LINK], agents.facts[i, END_OF_LINKS]):
        j, weight = agents.links[link, NEIGHBOUR], agents.weights[link]
        low = weight * (box[j, LOW] >> TAG_BITS)
        high = weight * ((box[j, HIGH] + TAG_MASK) >> TAG_BITS)
        if infected >> j & 1:
            i_low += low
            i_high += high
        else:
            h_low += low
            h_high += high
    least = most = ONE
    if i_high:
        least = end_below(agents.tau[i] * (1 + h_low / i_high) * (1 - SLACK))
    if i_low:
        most = end_above(agents.tau[i] * (1 + h_high / i_low) * (1 + SLACK))
    return least, most


def responses(agents: AgentArrays, box: Array, i: int) -> tuple[int, int]:
    """Bounds on the best response of the healthy agent i, over the whole box. Each is exact if it can be."""
    least, most = rough_responses(agents, box, i)
    if least == ONE:
        return least, most
    exact = _exact_response(agents, box, i, LOW)
    if exact != UNKNOWN:
        least = exact
    if not _sees_a_point(agents, box, i):
        exact = _exact_response(agents, box, i, HIGH)
    if exact != UNKNOWN:
        most = exact
    return least, most


def _sees_a_point(agents: AgentArrays, box: Array, i: int) -> bool:
    for link in range(agents.facts[i, FIRST_LINK], agents.facts[i, END_OF_LINKS]):
        j = agents.links[link, NEIGHBOUR]
        if box[j, LOW] != box[j, HIGH]:
            return False
    return True


def _exact_response(agents: AgentArrays, box: Array, i: int, side: int) -> int:
    """The best response with the healthy at this side of the box and the infected at the other, or UNKNOWN."""
    infected = box[INFECTED]
    position, listed = 0, agents.facts[i, FIRST_KNOWN] != UNKNOWN
    sees_healthy = sees_infected = False
    for link in range(agents.facts[i, FIRST_LINK], agents.facts[i, END_OF_LINKS]):
        j = agents.links[link, NEIGHBOUR]
        sick = infected >> j & 1
        end = box[j, side ^ sick]
        sees_infected |= sick == 1 and end != 0
        sees_healthy |= sick == 0 and end != 0
        listed &= end == ONE or end == agents.facts[j, START]
        if listed:
            position = 4 * position + 2 * sick + (end == ONE)
    if not sees_infected:
        return ONE
    if not sees_healthy:
        return int(agents.facts[i, TAU])
    if listed:
        return int(agents.known[agents.facts[i, FIRST_KNOWN] + position])
    return _short_response(agents, box, i, side)


def _short_response(agents: AgentArrays, box: Array, i: int, side: int) -> int:
    """As `_exact_response`, in whole numbers over a common denominator. Up to LARGEST_COMMON nothing overflows."""
    infected = box[INFECTED]
    common, total, pressure = 1, 0, 0  # I + H is total/common, and I is pressure/common.
    for link in range(agents.facts[i, FIRST_LINK], agents.facts[i, END_OF_LINKS]):
        j = agents.links[link, NEIGHBOUR]
        sick = infected >> j & 1
        if not is_short(box[j, side ^ sick]):
            return UNKNOWN
        numerator, denominator = fraction_of(box[j, side ^ sick])
        factor = denominator if common % denominator else 1
        common *= factor
        if common > agents.facts[i, LARGEST_COMMON]:
            return UNKNOWN
        term = agents.links[link, WHOLE_WEIGHT] * numerator * (common // denominator)
        total = total * factor + term
        pressure = pressure * factor + term * sick
    numerator, denominator = fraction_of(agents.facts[i, TAU])
    numerator, denominator = numerator * total, denominator * pressure
    if numerator >= denominator:
        return ONE
    shared = math.gcd(numerator, denominator)
    if denominator // shared > LONGEST_DENOMINATOR:
        return UNKNOWN
    return short_end(numerator // shared, denominator // shared)


def end_near(agents: AgentArrays, i: int, action: float) -> int:
    """An end for agent i that is close to this float: a short one, if its continued fraction suggests one."""
    if not 0 < action < 1:
        return ONE
    numerator, denominator, earlier_numerator, earlier_denominator = 0, 1, 1, 0
    rest = action
    while agents.facts[i, LARGEST_COMMON] and rest * LONGEST_DENOMINATOR > 1:
        term = int(1 / rest)
        rest = 1 / rest - term
        numerator, earlier_numerator = term * numerator + earlier_numerator, numerator
        denominator, earlier_denominator = term * denominator + earlier_denominator, denominator
        if denominator > LONGEST_DENOMINATOR:
            break
        if abs(numerator / denominator - action) < NEARLY * action:
            return short_end(numerator, denominator)
    return end_above(action)
