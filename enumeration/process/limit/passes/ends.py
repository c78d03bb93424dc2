"""What the moves ask of the arithmetic. Compiled, each function is its namesake in `machine_ends`."""

from typing import Any

from enumeration.process.limit.passes import machine_ends, rational_ends
from enumeration.process.limit.passes.layout import AgentArrays, Array, End


def responses(agents: AgentArrays, box: Array, i: int) -> tuple[End, End]:
    """Bounds on the best response of the healthy agent i over the whole box, as sharp as the arithmetic allows."""
    if agents.rational:
        return rational_ends.responses(agents, box, i)
    return machine_ends.responses(agents, box, i)


def rough_responses(agents: AgentArrays, box: Array, i: int) -> tuple[End, End]:
    """Bounds on the same that are quicker to find, and may not decide a tie."""
    if agents.rational:
        return rational_ends.responses(agents, box, i)
    return machine_ends.rough_responses(agents, box, i)


def action_of(end: End) -> Any:
    """The end as a number to compute with: a rational, or a float near its value."""
    return machine_ends.action_of(end) if isinstance(end, int) else end


def end_near(agents: AgentArrays, i: int, action: Any) -> End:
    """An end for agent i that is close to this action. Nothing rests on how close."""
    if agents.rational:
        return rational_ends.end_near(agents, i, action)
    return machine_ends.end_near(agents, i, action)
