"""With recovery: the time T at which nobody is infected any more.

From a settled state T is the longest clock. If finitely many states are reachable, the law and the mean are exact.
Otherwise probability is pushed through merged boxes, as for the limit, and what is given up widens the enclosure.
"""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.linear import solve
from enumeration.process.after.horizon import StateGraph
from enumeration.process.recovery.outlines import surely_settles
from enumeration.process.recovery.timed_boxes import coarse_wait, hull_times
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.explored import Explored, explored
from enumeration.process.states.lumping import ONE, ZERO, Census, Classes
from enumeration.rationals import Number, fraction

GRAPH_STATES = 30_000
SOLVED_STATES = 1_000
BOXED_AGENTS = 256


@dataclass(frozen=True)
class Extinction:
    """If `finite`, extinction is proved certain, the listed times are exact, and the undecided mass lies later."""

    times: Explored[int]
    mean: tuple[Fraction, Fraction]
    finite: bool = False


def extinction(classes: Classes, tolerance: Fraction, budget: Budget) -> Extinction:
    wait = Fraction(longest_wait(classes))
    with contextlib.suppress(OutOfBudget):  # The passes meet the same limit, and report it with their bounds.
        if exact := _if_finite(classes, tolerance, budget):
            return exact
        wait = min(wait, coarse_wait(_box_rules(classes, budget), classes, _effort(budget)) or wait)
    lower, upper = Fraction(0), wait
    for times, spent, given_up in _passes(classes, budget):
        lower, upper = max(lower, spent), min(upper, spent + given_up * wait)
        if times.undecided <= tolerance and upper - lower <= tolerance * lower:
            break
    return Extinction(times, (lower, upper))


def dying_out(classes: Classes, tolerance: Fraction, budget: Budget) -> Explored[Census]:
    """The limiting law of the infected set. It makes no use of `longest_wait`, which would assume the answer."""
    nobody = (0,) * len(classes.members)
    with contextlib.suppress(OutOfBudget):
        if _if_finite(classes, Fraction(1), budget) or surely_settles(classes, _effort(budget), budget):
            return Explored({nobody: Fraction(1)})
    times = next(times for times, _, _ in _passes(classes, budget) if times.stopped or times.undecided <= tolerance)
    return Explored({nobody: 1 - times.undecided}, times.undecided, times.stopped)


def _effort(budget: Budget) -> float:
    """About a quarter of the time allowed, in microseconds. It is spent in counted steps, so that results repeat."""
    return min(budget.seconds, 600) * 250_000


def _passes(classes: Classes, budget: Budget) -> Iterator[tuple[Explored[int], Fraction, Fraction]]:
    """Ever finer, until the budget ends: the best law yet, and this pass's mean time so far and the mass it gave up."""
    rules, lightest = _box_rules(classes, budget), 2.0**-14
    times: Explored[int] = Explored({}, Fraction(1))
    budget.status = lambda: f"{float(times.undecided):.1e} undecided"
    while not times.stopped:
        latest, spent = hull_times(rules, classes, lightest)
        times = replace(min(latest, times, key=lambda law: law.undecided), stopped=latest.stopped)
        yield times, spent, latest.undecided
        lightest /= 16


def _if_finite(classes: Classes, tolerance: Fraction, budget: Budget) -> Extinction | None:
    graph, expanded = StateGraph(classes, budget), 0
    budget.status = lambda: f"{len(graph.states):,} states"
    while expanded < len(graph.states) <= GRAPH_STATES:
        graph.successors(expanded)
        expanded += 1
    return _on_finite_graph(graph, tolerance) if expanded == len(graph.states) else None


def _box_rules(classes: Classes, budget: Budget) -> BoxRules:
    if classes.n > BOXED_AGENTS:
        raise OutOfBudget(f"too many states to list, and more than {BOXED_AGENTS} agents to enclose")
    return BoxRules(classes, budget)


def longest_wait(classes: Classes) -> int:
    """A bound on the expected time to extinction from any state. The argument is in docs/methods-process.md."""
    n, kappa = classes.n, classes.recovery or 0
    by_settling = kappa + 2 * n ** (2 * n)
    return min(by_settling, (n ** (n - 1 + kappa) - 1) // (n - 1)) if kappa <= 2 * n + 20 else by_settling


def _on_finite_graph(graph: StateGraph, tolerance: Fraction) -> Extinction | None:
    n, count = graph.classes.n, len(graph.states)
    wait = {k: max(entry[1] for entry in graph.states[k]) for k in range(count) if not graph.successors(k)}
    parents = defaultdict(list)
    for k in range(count):
        for target, _ in graph.successors(k):
            parents[target].append(k)
    means: dict[int, Number] = {k: mpq(t) for k, t in wait.items()}
    pending = [len(graph.successors(k)) for k in range(count)]
    for k in (ready := list(wait)):  # Backward through the acyclic part.
        graph.budget.check()
        for parent in parents[k]:
            pending[parent] -= 1
            if not pending[parent]:
                means[parent] = 1 + sum(means[t] * draws for t, draws in graph.successors(parent)) / n
                ready.append(parent)
    doomed = set(wait)
    for k in (reached := list(wait)):
        reached += set(parents[k]) - doomed
        doomed.update(parents[k])
    cyclic = {k: row for row, k in enumerate(k for k in range(count) if k not in means)}
    if len(doomed) < count or len(cyclic) > SOLVED_STATES:
        return None
    if cyclic:
        rows = [{cyclic[t]: mpq(draws, n) for t, draws in graph.successors(k) if t in cyclic} for k in cyclic]
        known = [sum((means[t] * draws for t, draws in graph.successors(k) if t in means), ZERO) for k in cyclic]
        means[0] = solve(rows, [1 + total / n for total in known], graph.budget)[0]
    times: dict[int, Number] = defaultdict(mpq)
    live, t = {0: ONE}, 0
    while live and not (cyclic and sum(live.values()) <= tolerance):
        following: dict[int, Number] = defaultdict(mpq)
        for k, mass in live.items():
            graph.budget.check()
            if k in wait:
                times[t + wait[k]] += mass
            for target, draws in graph.successors(k):
                following[target] += mass * draws / n
        live, t = following, t + 1
    complete = {time: p for time, p in times.items() if time < t or not live}
    return Extinction(explored(complete), (fraction(means[0]), fraction(means[0])), finite=True)
