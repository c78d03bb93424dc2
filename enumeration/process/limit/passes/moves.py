"""One epoch on a box, in place. These are the steps of `states/boxes.py`, on the arrays of `layout`."""

from enumeration.process.limit.passes.ends import responses, rough_responses
from enumeration.process.limit.passes.layout import (
    AROUND,
    AT_RISK,
    HEALTHY,
    HIGH,
    INFECTED,
    LOW,
    RISING,
    AgentArrays,
    Array,
    first_member,
)

SAFE, OVER_EXPOSED, UNDECIDED = range(3)


def step(agents: AgentArrays, box: Array, mover: int) -> bool:
    """Make the box hold every state one epoch on. Returns False, and spoils the box, if a test is undecided."""
    bit, tested = 1 << mover, box[AT_RISK]
    if bit & (box[RISING] | box[AT_RISK]):  # Only these moves can raise an exposure.
        tested |= agents.facts[mover, AROUND] & box[HEALTHY]
    if bit & box[RISING]:
        box[mover, LOW] = box[mover, HIGH] = agents.one
        box[RISING] &= ~bit
    elif bit & box[HEALTHY]:
        least, most = responses(agents, box, mover)
        if bit & box[AT_RISK] or least > box[mover, LOW]:
            box[mover, LOW] = least
        box[mover, HIGH] = most
    if tested:
        if not _infect(agents, box, tested & ~bit):
            return False
        forget(agents, box)
    sort_twins(agents, box)
    return True


def _infect(agents: AgentArrays, box: Array, tested: int) -> bool:
    """Infect those of the tested who are over-exposed, and put their neighbours at risk, unless a test is undecided."""
    caught = rising = exposed = 0
    while tested:
        i = first_member(tested)
        tested &= tested - 1
        verdict = _test(agents, box, i)
        if verdict == UNDECIDED:
            return False
        if verdict == OVER_EXPOSED:
            caught |= 1 << i
            exposed |= agents.facts[i, AROUND]
            if box[i, LOW] < agents.one:
                rising |= 1 << i
    box[INFECTED] |= caught
    box[RISING] |= rising
    box[HEALTHY] &= ~caught
    box[AT_RISK] = exposed & box[HEALTHY]
    return True


def _test(agents: AgentArrays, box: Array, i: int) -> int:
    """Whether the healthy agent i is SAFE in every state of the box, or OVER_EXPOSED in every one, or UNDECIDED."""
    least, most = rough_responses(agents, box, i)
    if box[i, HIGH] > least and box[i, LOW] <= most:
        least, most = responses(agents, box, i)
    if box[i, HIGH] <= least:
        return SAFE
    return OVER_EXPOSED if box[i, LOW] > most else UNDECIDED


def forget(agents: AgentArrays, box: Array) -> None:
    """Acquit those at risk who are safe, retire those who are safe for good, and forget actions that nobody sees."""
    unsure = box[AT_RISK]
    while unsure:
        i = first_member(unsure)
        unsure &= unsure - 1
        if _test(agents, box, i) == SAFE:
            box[AT_RISK] &= ~(1 << i)
    # Danger starts with those at risk and beside the rising, and spreads among the healthy.
    endangered = spreading = box[AT_RISK] | _threatened(agents, box)
    seen = 0
    while spreading:
        around = agents.facts[first_member(spreading), AROUND]
        spreading = (spreading & (spreading - 1)) | (around & box[HEALTHY] & ~endangered)
        endangered |= spreading
        seen |= around
    retired, unseen = box[HEALTHY] & ~endangered, box[RISING] & ~seen
    box[HEALTHY] = endangered
    box[RISING] &= seen
    forgotten = retired | unseen
    while forgotten:  # Nothing reads these ends again.
        i = first_member(forgotten)
        forgotten &= forgotten - 1
        box[i, LOW] = box[i, HIGH] = agents.one


def _threatened(agents: AgentArrays, box: Array) -> int:
    """The healthy who have a rising neighbour, and are not surrounded."""
    beside_rising = exposed = 0
    rising = box[RISING]
    while rising:
        j = first_member(rising)
        rising &= rising - 1
        beside_rising |= agents.facts[j, AROUND]
        if box[j, LOW] > 0:
            exposed |= agents.facts[j, AROUND]
    threatened = candidates = beside_rising & box[HEALTHY]
    while candidates:
        i = first_member(candidates)
        candidates &= candidates - 1
        around = agents.facts[i, AROUND]
        if not around & box[HEALTHY] and (exposed >> i & 1 or around & ~box[RISING]):
            threatened &= ~(1 << i)
    return int(threatened)


def sort_twins(agents: AgentArrays, box: Array) -> None:
    """Put each class of twins in order, so that equal boxes meet. Any order would be sound."""
    unsorted = agents.later_twins
    while unsorted:
        i = first_member(unsorted)
        unsorted &= unsorted - 1
        while agents.later_twins >> i & 1 and compare_agents(box, i - 1, i) > 0:
            _swap_with_previous(box, i)
            i -= 1


def compare_agents(box: Array, i: int, j: int) -> int:
    """A number that is 0 if the two agents are alike in the box, and otherwise has the sign of their order."""
    for statuses in (box[INFECTED], box[HEALTHY]):
        if (statuses >> i & 1) != (statuses >> j & 1):
            return -1 if statuses >> i & 1 else 1
    for side in (LOW, HIGH):
        if box[i, side] != box[j, side]:
            return -1 if box[i, side] < box[j, side] else 1
    return int((box[AT_RISK] >> i & 1) - (box[AT_RISK] >> j & 1))


def _swap_with_previous(box: Array, i: int) -> None:
    for side in (LOW, HIGH):
        box[i - 1, side], box[i, side] = box[i, side], box[i - 1, side]
    for field in (INFECTED, HEALTHY, RISING, AT_RISK):
        if (box[field] >> (i - 1) & 1) != (box[field] >> i & 1):
            box[field] ^= 0b11 << (i - 1)
