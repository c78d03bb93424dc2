"""With recovery, where finitely many states come before a settled one: the time of extinction, exactly."""

from collections import defaultdict
from collections.abc import Iterator

from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.linear import solve
from enumeration.process.after.horizon import StateGraph
from enumeration.process.states.lumping import ONE, ZERO, Classes

GRAPH_STATES = 30_000  # With more, the states are probably not finite, and boxes take over.
SOLVED_STATES = 1_000  # The largest linear system that is solved exactly.


def whole_graph(classes: Classes, budget: Budget) -> StateGraph | None:
    """The graph of every state as far as the settled ones, or None if they are too many."""
    graph, expanded = StateGraph(classes, budget), 0
    while expanded < len(graph.states) <= GRAPH_STATES:
        graph.successors(expanded)
        expanded += 1
    return graph if expanded == len(graph.states) else None


def always_settles(graph: StateGraph) -> bool:
    """Whether every state of a whole graph leads to a settled one, which makes extinction certain."""
    parents, reached = _parents(graph), list(_times_left(graph))
    seen = set(reached)
    for k in reached:
        reached += set(parents[k]) - seen
        seen.update(parents[k])
    return len(seen) == len(graph.states)


def mean_time(graph: StateGraph) -> mpq | None:
    """The expected time of extinction, on a whole graph that always settles.

    The states that lead to a cycle need a linear system. If they are too many for that, it is None.
    """
    n, left = graph.classes.n, _times_left(graph)
    means: dict[int, mpq] = {}

    def known_part(k: int) -> mpq:
        return 1 + sum((means[target] * draws for target, draws in graph.successors(k) if target in means), ZERO) / n

    for k in _acyclic(graph):
        graph.budget.check()
        means[k] = mpq(left[k]) if k in left else known_part(k)
    if 0 in means:
        return means[0]
    rest = {k: row for row, k in enumerate(k for k in range(len(graph.states)) if k not in means)}
    if len(rest) > SOLVED_STATES:
        return None
    rows = [{rest[target]: mpq(draws, n) for target, draws in graph.successors(k) if target in rest} for k in rest]
    return solve(rows, [known_part(k) for k in rest], graph.budget)[0]


def exact_times(graph: StateGraph, tolerance: mpq) -> Iterator[tuple[int, mpq]]:
    """Yield each time of extinction with its exact probability, in order.

    If the graph has a cycle the times are endless, and they stop once at most `tolerance` is left unsettled.
    """
    n, left = graph.classes.n, _times_left(graph)
    endless = 0 not in _acyclic(graph)
    times: dict[int, mpq] = defaultdict(mpq)
    live, t = {0: ONE}, 0
    while live and not (endless and sum(live.values()) <= tolerance):
        following: dict[int, mpq] = defaultdict(mpq)
        for k, mass in live.items():
            graph.budget.check()
            if k in left:
                times[t + left[k]] += mass
            for target, draws in graph.successors(k):
                following[target] += mass * draws / n
        if t in times:  # Nothing that settles later can end this soon.
            yield t, times.pop(t)
        live, t = following, t + 1
    if not live:
        yield from sorted(times.items())


def _times_left(graph: StateGraph) -> dict[int, int]:
    """For each settled state, the epochs to extinction: its longest clock."""
    return {k: max(entry.clock for entry in state) for k, state in enumerate(graph.states) if not graph.successors(k)}


def _acyclic(graph: StateGraph) -> list[int]:
    """The states that lead to no cycle, each after all its successors."""
    parents, ready = _parents(graph), list(_times_left(graph))
    pending = [len(graph.successors(k)) for k in range(len(graph.states))]
    for k in ready:
        for parent in parents[k]:
            pending[parent] -= 1
            if not pending[parent]:
                ready.append(parent)
    return ready


def _parents(graph: StateGraph) -> list[list[int]]:
    parents: list[list[int]] = [[] for _ in graph.states]
    for k in range(len(graph.states)):
        for target, _ in graph.successors(k):
            parents[target].append(k)
    return parents
