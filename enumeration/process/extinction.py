"""With recovery: the time T at which nobody is infected any more.

From a settled state T is the longest clock. If finitely many states are reachable, the law and the mean are exact.
Otherwise probability is pushed through merged boxes, as for the limit, and what is given up widens the enclosure.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.linear import solve
from enumeration.process.bounds import Explored, explored
from enumeration.process.boxes import AT_RISK, INFECTED, SAFE, Box, BoxRules
from enumeration.process.horizon import StateGraph
from enumeration.process.hulls import Merger
from enumeration.process.lumping import ONE, ZERO, Classes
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


def extinction(classes: Classes, tolerance: Fraction, budget: Budget, mean: bool = True) -> Extinction:
    """The tolerance applies to the probabilities and, if `mean`, to the mean as well."""
    graph = StateGraph(classes, budget)
    budget.status = lambda: f"{len(graph.states):,} states"
    expanded = 0
    while expanded < len(graph.states) <= GRAPH_STATES:
        graph.successors(expanded)
        expanded += 1
    if expanded == len(graph.states) and (exact := _on_finite_graph(graph, tolerance)):
        return exact
    if classes.n > BOXED_AGENTS:
        raise OutOfBudget(f"too many states to list, and more than {BOXED_AGENTS} agents to enclose")
    best = Extinction(Explored({}, Fraction(1)), (Fraction(0), Fraction(longest_wait(classes))))
    budget.status = lambda: f"{float(best.times.undecided):.1e} undecided"
    rules, lightest = BoxRules(classes, budget), 2.0**-14
    while best.times.undecided > tolerance or (mean and best.mean[1] - best.mean[0] > tolerance * best.mean[0]):
        latest = hull_times(rules, classes, lightest)
        times = min(latest.times, best.times, key=lambda law: law.undecided)
        best = Extinction(times, (max(best.mean[0], latest.mean[0]), min(best.mean[1], latest.mean[1])))
        if latest.times.stopped:
            return replace(best, times=replace(times, stopped=latest.times.stopped))
        lightest /= 16
    return best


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


def hull_times(rules: BoxRules, classes: Classes, lightest: float) -> Extinction:
    """One pass. Here an infected agent's status is minus its clock, so that only equal clocks are merged."""
    cells = [(-clock or AT_RISK, x, x) for _, clock, x, count in classes.start for _ in range(count)]
    frontier = [(tuple(cells), ONE)]
    times: dict[int, Number] = defaultdict(mpq)
    least, t, stopped = ZERO, 0, None
    try:
        while frontier:
            following = Merger(lightest)
            for box, mass in frontier:
                rules.budget.check()
                if all(status == SAFE or (status < 0 and low == ONE) for status, low, _ in box):
                    wait = -min(cell[0] for cell in box)
                    times[t + wait] += mass
                    least += mass * wait
                elif all(cell[0] >= 0 for cell in box):
                    times[t] += mass
                else:
                    least += mass
                    for target, draws in _epochs(rules, box, classes.recovery or 0):
                        following.add(target, mass * draws / len(box))
            frontier, t = following.boxes(), t + 1
    except OutOfBudget as reason:
        stopped = reason
    law = explored(times, stopped)
    return Extinction(law, (fraction(least), fraction(least) + law.undecided * longest_wait(classes)))


def _epochs(rules: BoxRules, box: Box, kappa: int) -> Iterator[tuple[Box, int]]:
    """The boxes one epoch on, with their numbers of draws. Undecided ones are left out."""
    alike = defaultdict(list)
    for mover, cell in enumerate(box):
        alike[rules.home[mover], cell].append(mover)
    for movers in alike.values():
        cells = [(INFECTED, *cell[1:]) if cell[0] < 0 else cell for cell in box]
        if not rules.play(cells, movers[0]):
            continue
        cells = [(SAFE, ZERO, ZERO) if old[0] == -1 else cell for old, cell in zip(box, cells, strict=True)]
        rules.acquit(cells)
        for i, (status, low, high) in enumerate(cells):
            if status == INFECTED:
                cells[i] = (box[i][0] + 1 if box[i][0] < 0 else -kappa, low, high)
        yield rules.sorted(cells), len(movers)
