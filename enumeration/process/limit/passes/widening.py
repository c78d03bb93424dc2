"""Widen a calm box until the moves of a group of healthy agents stay inside it.

That holds once no member's best response can pass its upper end, which is checked. The ends that pass the check are
at least the group's fixed point, and so the box still holds every calm state that it held. How they were found, and
so the linear algebra here, needs no trust.
"""

from enumeration.process.limit.passes.ends import action_of, end_near, responses
from enumeration.process.limit.passes.layout import (
    END_OF_LINKS,
    FIRST_LINK,
    HIGH,
    INFECTED,
    LOW,
    NEIGHBOUR,
    AgentArrays,
    Array,
    first_member,
    size,
)

# Members who do not answer each other need one sweep, and another to check it.
SWEEPS_BEFORE_SOLVING = 2
# After the fixed point is found, sweeps only make up for its rounding, and few are needed.
MOST_SWEEPS = 200


def widen(agents: AgentArrays, box: Array, group: int, matrix: Array) -> None:
    """Change the group's upper ends so that none of its moves leaves the box. `matrix` is room for n equations."""
    for sweep in range(MOST_SWEEPS):
        if sweep == SWEEPS_BEFORE_SOLVING:
            aim_at_fixed_point(agents, box, group, matrix)
        if not _raise_to_responses(agents, box, group):
            return
    _raise_to_one(agents, box, group)


def _raise_to_responses(agents: AgentArrays, box: Array, group: int) -> bool:
    """Raise each member's upper end to its greatest response, and say whether any rose."""
    risen = False
    while group:
        i = first_member(group)
        group &= group - 1
        most = responses(agents, box, i)[HIGH]
        if most > box[i, HIGH]:
            box[i, HIGH], risen = most, True
    return risen


def _raise_to_one(agents: AgentArrays, box: Array, group: int) -> None:
    while group:
        box[first_member(group), HIGH] = agents.one
        group &= group - 1


def aim_at_fixed_point(agents: AgentArrays, box: Array, group: int, matrix: Array) -> None:
    """Start everyone at 1, free those whose response is lower, solve for the free, and repeat."""
    _raise_to_one(agents, box, group)
    free = 0
    while True:
        before, capped = free, group & ~free
        while capped:
            i = first_member(capped)
            capped &= capped - 1
            if responses(agents, box, i)[HIGH] < agents.one:
                free |= 1 << i
        if free == before:
            return
        _write_equations(agents, box, free, matrix)
        _eliminate(matrix, size(free))
        for row in range(size(free)):
            i = _member(free, row)
            box[i, HIGH] = end_near(agents, i, matrix[row, size(free)] / matrix[row, row])


def _member(group: int, position: int) -> int:
    for _ in range(position):
        group &= group - 1
    return first_member(group)


def _write_equations(agents: AgentArrays, box: Array, free: int, matrix: Array) -> None:
    """For each free agent, (I/τ) x − (the free neighbours' part of H) = I + (the rest of H)."""
    constant = size(free)
    for row in range(constant):
        i = _member(free, row)
        for column in range(constant + 1):
            matrix[row, column] = 0 * agents.tau[i]
        for link in range(agents.facts[i, FIRST_LINK], agents.facts[i, END_OF_LINKS]):
            j, weight = agents.links[link, NEIGHBOUR], agents.weights[link]
            if free >> j & 1:
                matrix[row, size(free & ((1 << j) - 1))] = -weight
            elif box[INFECTED] >> j & 1:
                matrix[row, row] += weight * action_of(box[j, LOW]) / agents.tau[i]
                matrix[row, constant] += weight * action_of(box[j, LOW])
            else:
                matrix[row, constant] += weight * action_of(box[j, HIGH])


def _eliminate(matrix: Array, unknowns: int) -> None:
    """Leave one unknown in each equation. The matrix is an M-matrix, so its diagonal will do for pivots."""
    for pivot in range(unknowns):
        for row in range(unknowns):
            if row != pivot:
                factor = matrix[row, pivot] / matrix[pivot, pivot]
                for column in range(pivot, unknowns + 1):
                    matrix[row, column] -= factor * matrix[pivot, column]
