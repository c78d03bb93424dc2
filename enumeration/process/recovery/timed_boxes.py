"""With recovery: probability pushed through merged boxes, epoch by epoch.

Here an infected agent's status is minus its clock, so that only equal clocks are merged.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from operator import attrgetter

from gmpy2 import mpq

from enumeration.budget import OutOfBudget
from enumeration.process.states.boxes import AT_RISK, INFECTED, SAFE, SPENT, AgentRange, Box, BoxRules
from enumeration.process.states.explored import Explored, explored
from enumeration.process.states.lumping import ONE, ZERO, Classes
from enumeration.process.states.merging import Merger, fineness
from enumeration.rationals import fraction

MAX_STRETCH = 100
_RECOVERED = AgentRange(SAFE, ZERO, ZERO)


def hull_times(rules: BoxRules, classes: Classes, lightest: float) -> tuple[Explored[int], Fraction]:
    """One pass: lower bounds on the law of the time of extinction, and the mean time until mass is given up."""
    frontier = [(_start(classes), ONE)]
    times: dict[int, mpq] = defaultdict(mpq)
    spent, t = ZERO, 0
    try:
        while frontier:
            following = Merger()
            for box, mass in frontier:
                rules.budget.check()
                if (wait := time_left(box)) is not None:
                    times[t + wait] += mass
                    spent += mass * wait
                    continue
                spent += mass
                for movers in rules.alike(box, range(len(box))):
                    for target in epoch(rules, box, movers[0], classes, guess=False):
                        following.add(target, share := mass * len(movers) / len(box), fineness(share, lightest))
            frontier, t = following.boxes(lightest), t + 1
    except OutOfBudget as reason:
        return explored(times, reason), fraction(spent)
    return explored(times), fraction(spent)


def coarse_wait(rules: BoxRules, classes: Classes, effort: float) -> Fraction | None:
    """A bound on the expected time to extinction from every reachable state. None if it takes more than `effort`."""
    spent, worst = Fraction(0), Fraction(1)
    for t, unsettled in zip(range(1, MAX_STRETCH), coarse_survival(rules, classes, effort), strict=False):
        spent, worst = spent + worst, Fraction(max(unsettled), classes.n**t)
        if worst <= Fraction(1, 2):
            break
    # Each stretch of t epochs costs at most `spent`, and another follows with a chance of at most `worst`.
    return (classes.recovery or 0) + spent / (1 - worst) if worst < 1 else None


def coarse_survival(rules: BoxRules, classes: Classes, effort: float) -> Iterator[list[int]]:
    """For t = 1, 2, …, at most how many of the n^t orderings leave each box unsettled. The first box is the start.

    Each action is widened to 0, 1 or [0, 1], which leaves finitely many boxes, and an adversary answers every
    undecided test.
    """
    boxes, n = [_start(classes)], classes.n
    numbers, graph = {boxes[0]: 0}, []
    for box in boxes:
        moves = []
        for movers in rules.alike(box, range(n)) if time_left(box) is None else ():
            targets = set()
            for target in epoch(rules, box, movers[0], classes, guess=True):
                if (effort := effort - n * (n + 4)) < 0:
                    return
                widened = rules.sorted([coarse(cell) for cell in target])
                targets.add(number := numbers.setdefault(widened, len(boxes)))
                if number == len(boxes):
                    boxes.append(widened)
            moves.append((len(movers), targets))
        graph.append(moves)
    unsettled = [1 if moves else 0 for moves in graph]
    while True:
        rules.budget.check()
        unsettled = [sum(k * max(map(unsettled.__getitem__, targets)) for k, targets in moves) for moves in graph]
        yield unsettled


def _start(classes: Classes) -> Box:
    return tuple(AgentRange(-clock or AT_RISK, x, x) for _, clock, x, size in classes.start for _ in range(size))


def _clock(cell: AgentRange) -> int:
    return -cell.status if cell.status < 0 else 0


def coarse(cell: AgentRange) -> AgentRange:
    """The action widened to [0, 1], unless it is 0, or is 1 and the agent infected."""
    if _clock(cell) and cell.low == ONE:
        return cell
    return AgentRange(cell.status, ZERO, ONE if cell.high else ZERO)


def time_left(box: Box) -> int | None:
    """The longest clock, if every state of the box is known to be settled."""
    longest = _clock(min(box, key=attrgetter("status")))
    for cell in box:
        if longest and (cell.status == AT_RISK or (cell.status < 0 and cell.low != ONE)):
            return None
    return longest


def epoch(rules: BoxRules, box: Box, mover: int, classes: Classes, guess: bool) -> Iterator[Box]:
    """The box one epoch on. An undecided test gives one for each answer if `guess`, and otherwise none."""
    clocks = {i: -cell.status for i, cell in enumerate(box) if cell.status < 0}
    untimed = list(box)
    for i in clocks:
        untimed[i] = SPENT if box[i].low == ONE else AgentRange(INFECTED, box[i].low, box[i].high)
    pending: list[tuple[bool, ...]] = [()]
    while pending:
        rules.budget.check()
        cells, guesses = untimed.copy(), pending.pop()
        if not rules.play(cells, mover, guesses):
            if guess:
                pending += [(*guesses, False), (*guesses, True)]
            continue
        for i, clock in clocks.items():
            if clock == 1:
                cells[i] = _RECOVERED
        rules.acquit(cells)
        for i, cell in enumerate(cells):
            if cell.status == INFECTED:
                clock = clocks[i] - 1 if i in clocks else classes.recovery or 0
                cells[i] = AgentRange(-clock, cell.low, cell.high)
        yield rules.sorted(cells)
