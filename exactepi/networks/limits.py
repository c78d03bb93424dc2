"""The limits on time, memory and size that hold while a network is built or read.

They are context variables, so that every reader heeds them without passing them down.
"""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

from enumeration.budget import Budget, polled
from exactepi.networks.graphs import MAX_NODES, check_size
from exactepi.running.work import budgeted
from exactepi.values.errors import InputError
from exactepi.values.numbers import Numeric

Item = TypeVar("Item")

_FOREVER = 10**9  # Seconds: the longest timeout that is allowed.
_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)
_model: ContextVar[tuple[int, str]] = ContextVar("model", default=(MAX_NODES, ""))


@contextlib.contextmanager
def timed(timeout: Numeric | None) -> Iterator[None]:
    """Within this, `watched` and `poll` raise once the time or the memory budget is spent."""
    with budgeted(_FOREVER if timeout is None else timeout, "a smaller network") as budget:
        budget.status = lambda: "building the network"
        token = _budget.set(budget)
        try:
            yield
        finally:
            _budget.reset(token)


@contextlib.contextmanager
def at_most(agents: int, model: str) -> Iterator[None]:
    """Within this, a network with more nodes than the model takes is refused as soon as that is known."""
    token = _model.set((min(agents, MAX_NODES), model))
    try:
        yield
    finally:
        _model.reset(token)


def most_nodes() -> int:
    """The most nodes that the network being built may have."""
    return _model.get()[0]


def admit(nodes: int, edges: int = 0) -> None:
    """Refuse a network that has at least so many nodes and edges, if that is too many."""
    agents, model = _model.get()
    if model and nodes > agents:
        raise InputError(f"{model} takes at most {agents:,} agents, and the network has {nodes:,} or more")
    check_size(nodes, edges)


def poll() -> None:
    """Raise if the time or the memory for building the network is spent."""
    if budget := _budget.get():
        budget.check()


def watched(items: Iterable[Item]) -> Iterator[Item]:
    """The items, with a look at the budget after each full batch. So a small network is never cut short."""
    return polled(items, poll)
