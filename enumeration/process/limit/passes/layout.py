"""How a pass holds agents and boxes: in plain arrays, which compiled code can read.

A set of agents is a bit mask. A box is an array of two columns, with a row for each agent's least and greatest action,
and five more rows for the fields below. An agent who is neither infected nor healthy is retired.
"""

from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

# Of machine numbers when the pass is compiled, and of Python's own when it is interpreted.
Array: TypeAlias = NDArray[Any]
# An action, as `rational_ends` or `machine_ends` writes it. In both, ends compare as their values do, and 0 is 0.
End: TypeAlias = Any

LOW, HIGH = 0, 1
INFECTED, HEALTHY = (-1, 0), (-1, 1)
RISING = (-2, 0)  # The infected whose least action is below 1.
AT_RISK = (-2, 1)  # The healthy who may be over-exposed.
MASS = (-3, 0)
KEY = (-3, 1)  # Boxes with the same statuses and key are merged.
RANK = (-4, 0)  # Within a stage, buckets are worked from the lowest rank up.
NEXT = (-4, 1)  # The next row of a list in the table.
GRADE = (-5, 0)  # The higher it is, the finer the box's grid.
FIELD_ROWS = 5

# The columns of `AgentArrays.facts`.
AROUND = 0  # The set of the agent's neighbours.
FIRST_LINK, END_OF_LINKS = 1, 2
START = 3  # Its initial action, as an end.
# These serve `machine_ends` alone, which explains them.
TAU, LARGEST_COMMON, FIRST_KNOWN = 4, 5, 6
FACTS = 7
# The columns of `AgentArrays.links`.
NEIGHBOUR, WHOLE_WEIGHT = 0, 1


class AgentArrays(NamedTuple):
    """The network and the parameters. Twins are numbered next to each other."""

    facts: Array
    links: Array
    weights: Array  # For each link.
    tau: Array
    known: Array  # Best responses that were worked out beforehand.
    later_twins: int  # The agents who are twins of the one before.
    one: End
    rational: bool


def first_member(agents: int) -> int:
    """The least member of a set that is not empty."""
    return (agents & -agents).bit_length() - 1


def size(agents: int) -> int:
    """The number of members of a set."""
    members = 0
    while agents:
        agents &= agents - 1
        members += 1
    return members


def copy_box(source: Array, target: Array) -> None:
    """Overwrite one box with another."""
    target[:] = source
